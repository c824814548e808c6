import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { shortened } from '@shuttles/core/internal';
import { isLeft } from 'fp-ts/lib/Either.js';
import type { Codec } from '@shuttles/core/internal/keys';

/** Where a scenario's values came from, so that a fault can be traced to its line or flag. */
export interface Origin {
  readonly file?: string | undefined;
  /** Dotted keys with their lines in the file. */
  readonly lines: readonly (readonly [key: string, line: number])[];
  /** Dotted keys with the flags that set them, in order. */
  readonly flags: readonly (readonly [key: string, flag: string])[];
}

export const isWithin = (key: string, outer: string): boolean => key === outer || key.startsWith(`${outer}.`);

const flagOf = ({ flags }: Origin, key: string): string | undefined =>
  flags.findLast(([set]) => isWithin(key, set))?.[1];

export function faultAt(origin: Origin, key: string, problem: string, remedy: string): InputError {
  const line = origin.lines.find(([written]) => written === key)?.[1];
  // A flag also brings into being the sections above its key.
  const flagBelow = line === undefined ? origin.flags.find(([set]) => isWithin(set, key))?.[1] : undefined;
  const flag = flagOf(origin, key) ?? flagBelow;
  if (flag !== undefined) return new InputError({ place: `${shortened(key)} (${flag})`, problem, remedy });
  const place = line === undefined ? shortened(key) : `line ${line}, ${shortened(key)}`;
  return new InputError({ file: origin.file, place, problem, remedy });
}

/** The checked values, or an InputError for the first fault. */
export function decode<A>(codec: Codec<A>, written: unknown, origin: Origin): A {
  const result = codec.decode(written);
  if (!isLeft(result)) return result.right;
  const { context = [], message = '' } = result.left[0] ?? {};
  const [problem = '', ...remedy] = message.split('\n');
  const names = context.slice(1).filter((_, depth) => !Array.isArray(context[depth]?.actual));
  throw faultAt(origin, names.map(({ key }) => key).join('.'), problem, remedy.join('\n'));
}

const VARIABLE = /\$\{([A-Za-z_]\w*)(?::-([^{}]*))?\}/g;

function expanded(path: string, key: string, origin: Origin): string {
  return path.replace(VARIABLE, (_, name: string, fallback: string | undefined) => {
    const value = (Object.hasOwn(process.env, name) && process.env[name]) || fallback;
    if (value !== undefined) return value;
    const variable = shortened(name);
    const remedy = `Set it, or give a default: \${${variable}:-some/folder}.`;
    throw faultAt(origin, key, `the environment variable ${variable} is not set.`, remedy);
  });
}

/** The file that a key names: from the scenario's folder, or from the working folder if a flag set it. */
export function locate(path: string | undefined, key: string, origin: Origin): string | undefined {
  if (path === undefined) return undefined;
  const named = expanded(path, key, origin);
  const base = flagOf(origin, key) === undefined ? origin.file : undefined;
  const found = base === undefined || isAbsolute(named) ? named : join(dirname(base), named);
  if (existsSync(found)) return found;
  const start = base === undefined ? 'the working folder' : "the scenario's folder";
  const variables = named === path ? '' : ` It was written as ${shortened(path)}.`;
  throw faultAt(
    origin,
    key,
    `there is no file ${found.slice(0, 500)}.`,
    `Check the path, which starts from ${start}.${variables}`,
  );
}
