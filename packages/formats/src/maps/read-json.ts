import { InputError } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import { decodeText } from '../files/decode-text.js';
import { limits } from '../files/limits.js';
import { readBytes } from '../files/read-file.js';
import { damaged } from './map-faults.js';

export type JsonObject = Readonly<Record<string, unknown>>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** Checked before parsing, since a file of nothing but brackets takes JSON.parse gigabytes. */
function nestsTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length && depth <= limits.nesting; i++) {
    const code = text.charCodeAt(i);
    if (code === QUOTE) inString = !inString;
    else if (inString) i += code === BACKSLASH ? 1 : 0;
    else if (code === OPEN_LIST || code === OPEN_OBJECT) depth++;
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
  }
  return depth > limits.nesting;
}

function parsed(text: string, file: string, firstLine?: number): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error);
    const position = /position (\d+)/.exec(reason)?.[1];
    const line = position ? (firstLine ?? 1) + text.slice(0, Number(position)).split('\n').length - 1 : firstLine;
    throw damaged(file, `this is not valid JSON (${reason})`, line === undefined ? undefined : `line ${line}`);
  }
}

/** What begins each value of a sequence, by RFC 8142. Without it, each value has a line to itself. */
const RECORD_SEPARATOR = '\x1e';

function parsedSequence(text: string, file: string): unknown[] {
  const separator = text.includes(RECORD_SEPARATOR) ? RECORD_SEPARATOR : '\n';
  let line = 1;
  return text.split(separator).flatMap((record) => {
    const firstLine = line;
    line += record.split('\n').length - (separator === '\n' ? 0 : 1);
    return record.trim() === '' ? [] : [parsed(record, file, firstLine)];
  });
}

/** One value or, where the file is a sequence of them, their list. */
export async function readJson(file: string, warn: (warning: string) => void): Promise<unknown> {
  const text = await decodeText(await readBytes(file), { file, warn });
  if (nestsTooDeep(text)) {
    const problem = `the JSON nests deeper than the limit of ${limits.nesting} levels`;
    throw new InputError({ file, problem, remedy: 'Check that it is the right file.' });
  }
  const isSequence = text.trimStart().startsWith(RECORD_SEPARATOR) || /^\s*\{.*\}[ \t\r]*\n\s*\{/.test(text);
  return isSequence ? parsedSequence(text, file) : parsed(text, file);
}
