const SHOWN_CHARACTERS = 60;

/** A user's text, cut to a length that fits in a message. */
export const shortened = (text: string): string =>
  text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;

/** "12,345.6". toLocaleString would load ICU's data, which takes longer than a small run. */
export const grouped = (value: number, digits = 0): string =>
  value.toFixed(digits).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));

/** "1,200 roads". */
export const groupedCount = (count: number, noun: string): string =>
  `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
