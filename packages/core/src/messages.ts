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

const SHOWN_CHARACTERS = 60;

/** A user's text, cut to a length that fits in a message. */
export const shortened = (text: string): string =>
  text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;

/** A piece of a user's file, as a message shows it. */
export const quoted = (text: string): string => `"${shortened(text)}"`;

/** "12,345.6". toLocaleString would load ICU's data, which takes longer than a small run. */
export const grouped = (value: number, digits = 0): string =>
  value.toFixed(digits).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));

/** "1,200 roads". */
export const groupedCount = (count: number, noun: string): string =>
  `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
