import { FORMAT_VERSION, InputError, type LoggedEvent } from '@shuttles/core';
import { describeDecodeFault, formatAfter, readEvent, type FormatNumber } from '@shuttles/core/internal';
import { readLines, RESTORE_THE_LOG, type Chunks, type ReadOptions } from './lines.js';

export const damagedLog = (file: string, place: string, problem: string): InputError =>
  new InputError({ file, place, problem: `${problem}.`, remedy: RESTORE_THE_LOG });

/** Checks a line on its own. `lineNumber` is undefined for the last line, read without counting those before. */
export function decodeLine(
  line: string,
  file: string,
  lineNumber: number | undefined,
  format?: FormatNumber,
): LoggedEvent {
  const place = (): string => (lineNumber === undefined ? 'last line' : `line ${lineNumber}`);
  const refusal = (problem: string): InputError => damagedLog(file, place(), problem);
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    throw refusal(line.trim() === '' ? 'the line is empty' : 'the line is not JSON');
  }
  let decoded: ReturnType<typeof readEvent>;
  try {
    decoded = readEvent(value, format);
  } catch {
    throw refusal('the line is nested too deeply');
  }
  if (decoded._tag === 'Right') return decoded.right;
  const problem = describeDecodeFault(decoded.left);
  if (decoded.left.kind !== 'newer_format') throw refusal(problem);
  throw new InputError({
    file,
    place: place(),
    problem: `${problem}.`,
    remedy: 'Open it with a newer release of Shuttles.',
  });
}

/** A line that `decodeLine` has passed before. Every format so far is lifted to itself, so parsing is all that is left. */
export const parseChecked = (line: string): LoggedEvent => JSON.parse(line) as LoggedEvent;

/** Checks each line of a log, from the first, by the format in force there; but not one that is already `checked`. */
export function lineDecoder(file: string): (line: string, lineNumber: number, checked?: boolean) => LoggedEvent {
  let format: FormatNumber = FORMAT_VERSION;
  return (line, lineNumber, checked) => {
    const event = checked ? parseChecked(line) : decodeLine(line, file, lineNumber, format);
    format = formatAfter(event, format);
    return event;
  };
}

/** The checked event on a line of a log. Throws an InputError unless it is sound and its `seq` is the line's number. */
export function eventOnLine(line: string, file: string, lineNumber: number): LoggedEvent {
  const event = decodeLine(line, file, lineNumber);
  if (event.seq !== lineNumber) {
    throw damagedLog(file, `line ${lineNumber}`, `event ${lineNumber} should be here, but this is event ${event.seq}`);
  }
  return event;
}

/** The checked events of a log, in batches. Every event before a bad line is given before the error is thrown. */
export async function* readEvents(chunks: Chunks, options: ReadOptions): AsyncGenerator<LoggedEvent[]> {
  for await (const { lines, firstLine } of readLines(chunks, options)) {
    const events: LoggedEvent[] = [];
    try {
      for (const line of lines) events.push(eventOnLine(line, options.file, firstLine + events.length));
    } catch (error) {
      if (events.length > 0) yield events;
      throw error;
    }
    if (events.length > 0) yield events;
  }
}
