import type { EventType } from '@shuttles/core';

/** The kinds of check that a log can fail. */
export type Check =
  'syntax' | 'sequence' | 'chain' | 'map' | 'invariant' | 'fare' | 'promise' | 'unfinished' | 'head' | 'decision';

/** Thrown by a check. Whoever feeds the events knows where in the log it is. */
export class CheckFailure extends Error {
  override readonly name = 'CheckFailure';

  constructor(
    readonly check: Check,
    problem: string,
  ) {
    super(problem);
  }
}

export const impossible = (problem: string): CheckFailure => new CheckFailure('invariant', problem);

/** The log states one value where the rest of it gives another. */
export const mismatch = (check: Check, subject: string, stated: unknown, workedOut: unknown): CheckFailure =>
  new CheckFailure(
    check,
    `${subject} is recorded as ${JSON.stringify(stated)}, but works out as ${JSON.stringify(workedOut)}`,
  );

/** The first thing wrong with a log. */
export interface Fault {
  readonly check: Check;
  /** The event that is bad or missing, and its line. They are one number, since event n belongs on line n. */
  readonly seq: number;
  readonly line: number;
  /** The type of the event on that line, if there is one that can be read. */
  readonly type: EventType | null;
  readonly problem: string;
}

export interface Verification {
  readonly ok: boolean;
  readonly fault: Fault | null;
  /** How many events passed, and the hash of the last of them. */
  readonly events: number;
  readonly head: string;
  /** Whether the head was compared with one kept elsewhere, and matched. */
  readonly anchored: boolean;
  /** How many of each were worked out again. `promises` counts passengers. */
  readonly legs: number;
  readonly fares: number;
  readonly quotes: number;
  readonly promises: number;
  /** Only `routed` and `estimated` lengths can be checked against the map. */
  readonly distances: 'routed' | 'recorded' | 'estimated' | null;
}

export interface VerifyOptions {
  /** SHA-256 in lower-case hex, of bytes or of a text's UTF-8. */
  readonly sha256: (data: string | Uint8Array) => string;
  /** The hash that the last event must have. */
  readonly head?: string | undefined;
  /** Told how many events have passed so far. */
  readonly onProgress?: ((events: number) => void) | undefined;
  /** Makes the verification reject with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}
