/** Users' text may hold control characters, which a terminal would obey. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`warning: ${printable(text)}\n`);
}

/** News of work under way. */
export function inform(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** An id may hold a line break, and must not pass for another event by it. */
export const oneLine = (text: string): string => (text.includes('\n') ? text.replaceAll('\n', '\\n') : text);
