export interface InputFault {
  /** The file at fault, as the user named it. */
  readonly file?: string | undefined;
  /** Where in it: "line 12", "fleet.seats". */
  readonly place?: string | undefined;
  /** A clause in lower case, to follow the place. It gets a full stop if it has none. */
  readonly problem: string;
  /** What to do about it, as a sentence. */
  readonly remedy: string;
}

/** Input that the user can mend. Programs show its message, without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly fault: InputFault) {
    const where = [fault.file, fault.place].filter(Boolean).join(', ');
    const stop = /[.?!]$|\n/.test(fault.problem) ? '' : '.';
    super(`${where === '' ? '' : `${where}: `}${fault.problem}${stop}\n${fault.remedy}`);
  }
}
