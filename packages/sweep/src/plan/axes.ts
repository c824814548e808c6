import { InputError } from '@shuttles/core';
import { isWithin } from '@shuttles/runner/internal';

/** A scenario key and the values that it takes, as the user wrote them. */
export interface Axis {
  readonly key: string;
  readonly values: readonly string[];
}

/** Commas within brackets, braces or quotes belong to the value. */
function splitValues(text: string): string[] {
  const values: string[] = [];
  let value = '';
  let depth = 0;
  for (const [token] of text.matchAll(/(?<=(?:^|[,:[{])\s*)(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*')|./gs)) {
    if (token === '[' || token === '{') depth += 1;
    if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (token === ',' && depth === 0) {
      values.push(value.trim());
      value = '';
    } else value += token;
  }
  return [...values, value.trim()];
}

export const varyFault = (key: string, problem: string, remedy: string): InputError =>
  new InputError({ place: `--vary ${key.slice(0, 60)}`, problem, remedy });

function axisIn(text: string): Axis {
  const equals = text.indexOf('=');
  const key = text.slice(0, Math.max(0, equals)).trim();
  if (key.split('.').includes(''))
    throw varyFault(text, 'this is not key=values.', 'Write it as --vary fleet.size=20,30,40.');
  const values = splitValues(text.slice(equals + 1));
  if (values.includes('')) throw varyFault(key, 'a value is empty.', 'Remove the spare comma, or write null or "".');
  const seen = new Set<string>();
  for (const value of values) {
    if (seen.has(value)) throw varyFault(key, `${value} is listed twice.`, 'List each value once.');
    seen.add(value);
  }
  return { key, values };
}

export function axesIn(vary: readonly string[]): Axis[] {
  const axes = vary.map(axisIn);
  axes.forEach(({ key }, index) => {
    if (axes.slice(0, index).some((earlier) => isWithin(earlier.key, key)))
      throw varyFault(key, 'this undoes an earlier --vary.', 'Give each key once, and a section before its keys.');
  });
  return axes;
}

/** Every choice of one value from each axis. The last axis changes fastest. */
export const combinations = (axes: readonly Axis[]): string[][] =>
  axes.reduce<string[][]>((rows, { values }) => rows.flatMap((row) => values.map((value) => [...row, value])), [[]]);

export const settingsFor = (keys: readonly string[], values: readonly string[]): string[] =>
  keys.map((key, index) => `${key}=${values[index]}`);
