import { ImpossibleEvent } from '@shuttles/core';
import { damagedLog } from '@shuttles/log';
import type { Run } from '../run/run.js';
import { Projection } from './projection.js';

/** Reads a run straight through. It needs neither the index nor the map. */
export async function projectRun(run: Pick<Run, 'batches' | 'file'>): Promise<Projection> {
  const projection = new Projection();
  try {
    for await (const events of run.batches()) for (const event of events) projection.add(event);
  } catch (error) {
    throw error instanceof ImpossibleEvent ? damagedLog(run.file, `line ${projection.events}`, error.message) : error;
  }
  return projection;
}
