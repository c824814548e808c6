import { ImpossibleEvent, type LoggedEvent } from '@shuttles/core';
import { damagedLog } from '@shuttles/log/internal';
import type { Run } from '../run/run.js';
import { Projection } from './projection.js';

/** Adds events of a log, and names the line of one that cannot be. */
export function addLogged(projection: Projection, events: readonly LoggedEvent[], file: string): void {
  try {
    for (const event of events) projection.add(event);
  } catch (error) {
    throw error instanceof ImpossibleEvent ? damagedLog(file, `line ${projection.events}`, error.message) : error;
  }
}

/** Reads a run straight through. It needs neither the index nor the map. */
export async function projectRun(run: Pick<Run, 'batches' | 'file'>): Promise<Projection> {
  const projection = new Projection();
  for await (const events of run.batches()) addLogged(projection, events, run.file);
  return projection;
}
