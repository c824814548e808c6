import { setImmediate } from 'node:timers/promises';
import type { RunEvent } from '@shuttles/core';
import type { Projection } from '@shuttles/replay';
import { endsATrip } from '@shuttles/replay/internal';

/** A run's events, one whole step or more at a time. */
export type Steps = Iterable<readonly RunEvent[]>;

export interface Progress {
  readonly events: number;
  /** The run's clock, in seconds. */
  readonly time: number;
  /** Passengers who have their final status, and all that there will be, where that is known. */
  readonly tripsEnded: number;
  readonly trips?: number | undefined;
}

export interface WatchOptions {
  /** Told about ten times a second. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Stops the run at the end of a step. */
  readonly signal?: AbortSignal | undefined;
}

interface Sink {
  append(events: readonly RunEvent[]): void;
  flush(): void;
}

const PAUSE_EVERY_MILLISECONDS = 100;

/** Passes steps to a log and a projection. It awaits only now and then, so that signals and timers get their turn. */
export async function drain(
  steps: Steps,
  sink: Sink,
  projection: Projection,
  { onProgress, signal }: WatchOptions,
): Promise<void> {
  let tripsEnded = 0;
  let nextPause = 0;

  function take(step: readonly RunEvent[]): void {
    sink.append(step);
    for (const event of step) {
      projection.add(event);
      if (endsATrip(event)) tripsEnded += 1;
    }
  }

  function heedSignal(): void {
    if (!projection.finished) signal?.throwIfAborted();
  }

  async function pause(): Promise<void> {
    sink.flush();
    onProgress?.({ events: projection.events, time: projection.endTime, tripsEnded });
    await setImmediate();
    heedSignal();
    nextPause = performance.now() + PAUSE_EVERY_MILLISECONDS;
  }

  heedSignal();
  for (const step of steps) {
    take(step);
    if (performance.now() >= nextPause) await pause();
  }
}
