import { decodeEvent, FORMAT_VERSION, InputError, type LoggedEvent } from '@shuttles/core';
import { readLines, RESTORE_THE_LOG, type Chunks, type ReadOptions } from './lines.js';

export const damagedLog = (file: string, place: string, problem: string): InputError =>
  new InputError({ file, place, problem: `${problem}.`, remedy: RESTORE_THE_LOG });

/** A later format may change anything else about its first line, so only `format` is looked at. */
function refuseNewerFormat(value: unknown, file: string): void {
  const format = (value as { format?: unknown } | null)?.format;
  if (typeof format !== 'number' || format <= FORMAT_VERSION) return;
  throw new InputError({
    file,
    place: 'line 1',
    problem: `the run is in format ${format}, and this release reads up to format ${FORMAT_VERSION}.`,
    remedy: 'Open it with a newer release of Shuttles.',
  });
}

/** Checks a line on its own. `lineNumber` is undefined for the last line, read without counting those before. */
export function decodeLine(line: string, file: string, lineNumber: number | undefined): LoggedEvent {
  const refusal = (problem: string): InputError =>
    damagedLog(file, lineNumber === undefined ? 'last line' : `line ${lineNumber}`, problem);
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    throw refusal(line.trim() === '' ? 'the line is empty' : 'the line is not JSON');
  }
  if (lineNumber === 1) refuseNewerFormat(value, file);
  let decoded: ReturnType<typeof decodeEvent>;
  try {
    decoded = decodeEvent(value);
  } catch {
    throw refusal('the line is nested too deeply');
  }
  if (decoded._tag === 'Left') throw refusal(decoded.left);
  return decoded.right;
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
