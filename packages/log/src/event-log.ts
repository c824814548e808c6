import type { RunEvent } from '@shuttles/core';
import type { Either } from 'fp-ts/lib/Either.js';

/** The log was not at the version that an append expected. */
export interface VersionConflict {
  readonly expected: number;
  readonly actual: number;
}

/** A log that several writers may share. Its version is the number of events in it, which is also the last `seq`. */
export interface EventLog {
  version(): Promise<number>;
  /**
   * Adds all of the events or none, and gives the new version. Their `seq` runs on from `expectedVersion`.
   * Of two appends that expect the same version, exactly one succeeds.
   */
  append(expectedVersion: number, events: readonly RunEvent[]): Promise<Either<VersionConflict, number>>;
  /** The events after a version, in batches, up to the present end. */
  read(afterVersion?: number): AsyncIterable<RunEvent[]>;
}
