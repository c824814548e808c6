import type { RunEvent } from '@shuttles/core';
import { chainHash } from '@shuttles/log/internal';
import { sha256 } from '@shuttles/log/internal/node';
import { Projection, summaryOf, type Summary } from '@shuttles/replay';
import { drain, type Steps, type WatchOptions } from './drain.js';

/** The summary that recording these steps would give, `head` included, with nothing written. */
export async function summariseSteps(steps: Steps, options: WatchOptions = {}): Promise<Summary> {
  const projection = new Projection();
  const append = (events: readonly RunEvent[]): void => {
    for (const event of events) projection.head = chainHash(JSON.stringify(event), projection.head, sha256);
  };
  await drain(steps, { append, flush: () => undefined }, projection, options);
  return summaryOf(projection);
}
