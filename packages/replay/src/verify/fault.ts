/** The kinds of check that a log can fail. */
export type Check = 'syntax' | 'sequence' | 'chain' | 'map' | 'invariant' | 'fare' | 'promise' | 'unfinished' | 'head';

/** Thrown by a check. Whoever feeds the events knows where in the log it is. */
export class Breach extends Error {
  override readonly name = 'Breach';

  constructor(
    readonly check: Check,
    problem: string,
  ) {
    super(problem);
  }
}

export const impossible = (problem: string): Breach => new Breach('invariant', problem);

/** The log states one value where the rest of it gives another. */
export const mismatch = (check: Check, subject: string, stated: unknown, workedOut: unknown): Breach =>
  new Breach(
    check,
    `${subject} is recorded as ${JSON.stringify(stated)}, but works out as ${JSON.stringify(workedOut)}`,
  );
