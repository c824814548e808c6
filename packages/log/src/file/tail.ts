import { fstatSync, ftruncateSync, writeSync } from 'node:fs';
import type { LoggedEvent } from '@shuttles/core';
import { decodeLine } from '../events.js';
import { isWholeJson, lineTooLong, MAX_LINE_BYTES, NEWLINE, splitLines } from '../lines.js';
import { readRange } from './byte-file.js';

/** Where a log ends. */
export interface Tail {
  readonly size: number;
  readonly last: LoggedEvent | undefined;
}

/** The line that ends at `end`, and where it starts. */
function lineBefore(descriptor: number, file: string, end: number): { start: number; text: string } {
  for (let reach = 4096; reach <= 4 * MAX_LINE_BYTES; reach *= 4) {
    const from = Math.max(0, end - reach);
    const bytes = readRange(descriptor, from, end);
    const start = bytes.subarray(0, -1).lastIndexOf(NEWLINE) + 1;
    if (start > 0 || from === 0) return { start: from + start, text: splitLines(bytes.subarray(start), 1)[0] ?? '' };
  }
  throw lineTooLong(file, 'last line');
}

/** The end of the log once the lines of `brokenStep` are left out. */
function tailBefore(descriptor: number, file: string, end: number, brokenStep?: number): Tail {
  for (let size = end; size > 0;) {
    const { start, text } = lineBefore(descriptor, file, size);
    const last = decodeLine(text, file, start === 0 ? 1 : undefined);
    if (last.step !== brokenStep) return { size, last };
    size = start;
  }
  return { size: 0, last: undefined };
}

/**
 * Makes a log fit to be continued. A line torn by a crash is cut, and so is the rest of
 * its step where enough of the line is left to name it: half a decision is no state to go on from.
 */
export function mendTail(descriptor: number, file: string): Tail {
  const { size } = fstatSync(descriptor);
  if (size === 0 || readRange(descriptor, size - 1, size)[0] === NEWLINE) return tailBefore(descriptor, file, size);

  const { start, text } = lineBefore(descriptor, file, size);
  if (isWholeJson(text)) {
    const { last } = tailBefore(descriptor, file, size);
    return { size: size + writeSync(descriptor, '\n', size), last };
  }
  const brokenStep = /^\{"seq":\d+,"step":(\d+),/.exec(text)?.[1];
  const tail = tailBefore(descriptor, file, start, brokenStep === undefined ? undefined : Number(brokenStep));
  ftruncateSync(descriptor, tail.size);
  return tail;
}
