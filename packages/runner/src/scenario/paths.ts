import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { shortened } from '@shuttles/core/internal';
import { faultAt, flagOf, type Origin } from './origin.js';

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
