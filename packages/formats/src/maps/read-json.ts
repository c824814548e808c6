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

export async function readJson(file: string, warn: (warning: string) => void): Promise<unknown> {
  const text = await decodeText(await readBytes(file), { file, warn });
  if (nestsTooDeep(text)) {
    const problem = `the JSON nests deeper than the limit of ${limits.nesting} levels`;
    throw new InputError({ file, problem, remedy: 'Check that it is the right file.' });
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error);
    const position = /position (\d+)/.exec(reason)?.[1];
    const place = position && `line ${text.slice(0, Number(position)).split('\n').length}`;
    throw damaged(file, `this is not valid JSON (${reason})`, place);
  }
}
