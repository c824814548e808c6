import { InputError } from '@shuttles/core';
import { shortened } from '@shuttles/core/internal';
import { limits } from '@shuttles/formats/internal';
import { isSection, Numeral, type Alternatives, type Written } from '@shuttles/core/internal/keys';
import type { Origin } from './origin.js';
import { choices } from './scenario-keys.js';

/** Changes to a scenario, as on the command line. Their paths are relative to the working folder. */
export interface Overrides {
  /** Each as `key.path=value`; a later one wins. */
  readonly set?: readonly string[] | undefined;
  readonly seed?: number | string | undefined;
  /** A module that holds a policy. */
  readonly policyFile?: string | undefined;
}

export interface KeyChange {
  readonly key: string;
  readonly value: unknown;
  readonly flag: string;
}

const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** Only lists, sections and quoted text are YAML, so that a path needs no quotes. */
async function valueIn(text: string, place: string): Promise<unknown> {
  if (WORDS.has(text)) return WORDS.get(text);
  if (NUMBER.test(text)) return new Numeral(Number(text), text);
  if (!/^["'[{]/.test(text)) return text;
  const { readYaml } = await import('@shuttles/core/internal/yaml');
  return readYaml(text, (_, problem, remedy) => new InputError({ place, problem, remedy })).value;
}

async function changeIn(setting: string, flag: string): Promise<KeyChange> {
  const place = `${flag} ${shortened(setting)}`;
  const equals = setting.indexOf('=');
  const key = setting.slice(0, Math.max(0, equals)).trim();
  const names = key.split('.');
  if (names.includes('') || names.length > limits.nesting)
    throw new InputError({ place, problem: 'this is not key=value.', remedy: 'Write it as --set fleet.size=20.' });
  return { key, value: await valueIn(setting.slice(equals + 1).trim(), place), flag };
}

export async function changesIn({ set = [], seed, policyFile }: Overrides): Promise<KeyChange[]> {
  const changes: KeyChange[] = [];
  for (const setting of set) changes.push(await changeIn(setting, '--set'));
  if (seed !== undefined) changes.push(await changeIn(`seed=${seed}`, '--seed'));
  if (policyFile !== undefined) changes.push({ key: 'policy.file', value: policyFile, flag: '--policy' });
  return changes;
}

export function withValue(written: unknown, [name, ...below]: readonly string[], value: unknown): unknown {
  if (name === undefined) return value;
  const entries = new Map(isSection(written) ? Object.entries(written) : []);
  return Object.fromEntries(entries.set(name, withValue(entries.get(name), below, value)));
}

/** Setting one of two keys that stand in for each other takes the other away. */
function withChange(written: unknown, { key, value }: KeyChange): unknown {
  const names = key.split('.');
  const [outer = '', inner = ''] = names;
  const choice: Alternatives | undefined = new Map(Object.entries(choices)).get(outer);
  const rival = choice?.between.includes(inner) ? choice.between.find((name) => name !== inner) : undefined;
  const cleared = rival === undefined || value === null ? written : withValue(written, [outer, rival], undefined);
  return withValue(cleared, names, value);
}

export const withChanges = (written: Written, changes: readonly KeyChange[]): unknown =>
  changes.reduce<unknown>(withChange, written);

export const flagsOf = (changes: readonly KeyChange[]): Origin['flags'] => changes.map(({ key, flag }) => [key, flag]);

/** zsh takes a word that starts with "=" for a program's name. */
const shellWord = (word: string): string =>
  /^[\w./:@+-][\w./:@+=-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** A `shuttles` command that a POSIX shell reads as exactly these words. */
export const commandLine = (words: readonly string[]): string => ['shuttles', ...words.map(shellWord)].join(' ');
