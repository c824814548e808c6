import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, type Fact, type FactOf, type RunEvent } from '@shuttles/core';
import { sha256 } from '@shuttles/log/internal/node';
import { readLog } from '@shuttles/log/node';
import type { Destination, PreparedRun } from '@shuttles/runner';
import { checkDestination } from '@shuttles/runner/internal';
import { openingStep } from '@shuttles/sim/internal';
import * as t from 'io-ts';
import { factOf, headerIn, Key } from '../nats/messages.js';
import { newKey } from '../nats/subjects.js';

/** Kept in a live run's first event, so that its log alone leads back to its stream. */
const LiveInputs = t.type({ live: t.type({ id: Key, demandSha256: t.string }) });

export interface Identity {
  readonly id: string;
  readonly header: FactOf<'RunStarted'>;
  readonly opening: readonly RunEvent[];
  /** The folder holds this run's beginning already. */
  readonly resumed: boolean;
}

const logIn = (out: string): string => join(out, 'events.jsonl');

function identityOf(run: PreparedRun, id: string, resumed: boolean): Identity {
  const live = { id, demandSha256: sha256(JSON.stringify(run.demand)) };
  const opening = openingStep({ ...run, source: 'live', inputs: { ...run.inputs, live } });
  return { id, header: headerIn(opening), opening, resumed };
}

/** The live run in a folder, if it was cut short. */
export async function unfinishedRunIn(out: string): Promise<Pick<Identity, 'id' | 'header'> | null> {
  let found: Pick<Identity, 'id' | 'header'> | null = null;
  if (!existsSync(logIn(out))) return null;
  try {
    for await (const events of readLog(logIn(out))) {
      const header: Fact | undefined = found === null && events[0] ? factOf(events[0]) : undefined;
      if (header?.type === 'RunStarted' && LiveInputs.is(header.inputs)) found = { id: header.inputs.live.id, header };
      if (found === null || events.some(({ type }) => type === 'RunFinished' || type === 'RunForked')) return null;
    }
  } catch (error) {
    // A file that never was a live run's log is for `checkDestination` to judge.
    if (found !== null || !(error instanceof InputError)) throw error;
  }
  return found;
}

/** Whether this is a new run, or the one in the folder going on. Throws an InputError if it can be neither. */
export async function identify(run: PreparedRun, destination: Destination): Promise<Identity> {
  const earlier = destination.force ? null : await unfinishedRunIn(destination.out);
  if (earlier === null) {
    checkDestination(destination);
    return identityOf(run, newKey(), false);
  }
  const identity = identityOf(run, earlier.id, true);
  if (isDeepStrictEqual(JSON.parse(JSON.stringify(identity.header)), earlier.header)) return identity;
  throw new InputError({
    file: destination.out,
    problem: 'it holds an unfinished live run with other settings, roads or passengers.',
    remedy: 'Give the scenario that it began with to carry on, or add --force to start afresh.',
  });
}
