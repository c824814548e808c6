import { setImmediate } from 'node:timers/promises';
import type { EventType, RunEvent } from '@shuttles/core';
import type { Projection } from '@shuttles/replay';

/** A run's events, one whole step or more at a time. */
export type Steps = Iterable<readonly RunEvent[]> | AsyncIterable<readonly RunEvent[]>;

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
  /** Stops the run at the end of a step. Steps that are awaited must also end by it themselves. */
  readonly signal?: AbortSignal | undefined;
}

interface Sink {
  append(events: readonly RunEvent[]): void;
  flush(): void;
}

const PAUSE_EVERY_MILLISECONDS = 100;
const TRIP_ENDS = new Set<EventType>([
  'PassengerAlighted',
  'PassengerGaveUp',
  'PassengerCancelled',
  'PassengerStranded',
  'RequestRejected',
]);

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
      if (TRIP_ENDS.has(event.type)) tripsEnded += 1;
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
  if (Symbol.iterator in steps) {
    for (const step of steps) {
      take(step);
      if (performance.now() >= nextPause) await pause();
    }
    return;
  }
  for await (const step of steps) {
    take(step);
    // The next step may be long in coming, and someone may be following the log.
    sink.flush();
    heedSignal();
    if (performance.now() >= nextPause) await pause();
  }
  heedSignal();
}
