export interface InputFault {
  /** The file at fault, as the user named it. */
  readonly file?: string | undefined;
  /** Where in it: "line 12", "fleet.seats". */
  readonly place?: string | undefined;
  readonly problem: string;
  readonly remedy: string;
}

/** Input that the user can mend. Programs show its message, without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly fault: InputFault) {
    const where = [fault.file, fault.place].filter(Boolean).join(', ');
    super(`${where === '' ? '' : `${where}: `}${fault.problem}\n${fault.remedy}`);
  }
}
