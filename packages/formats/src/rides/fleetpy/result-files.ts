import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@shuttles/core';

const USER_STATS = /^1_user-stats\.csv(?:\.gz)?$/i;
const OPERATOR_STATS = /^2-(\d+)_op-stats\.csv(?:\.gz)?$/i;

export interface ResultFiles {
  readonly users: string;
  readonly operators: readonly { readonly id: string; readonly path: string }[];
}

export async function findResultFiles(folder: string): Promise<ResultFiles> {
  const names = (await readdir(folder)).sort();
  const users = names.find((name) => USER_STATS.test(name));
  const operators = names.flatMap((name) => {
    const id = OPERATOR_STATS.exec(name)?.[1];
    // A file may lie beside its own gzipped copy.
    const copy = names.includes(name.slice(0, -'.gz'.length));
    return id === undefined || copy ? [] : [{ id, path: join(folder, name) }];
  });
  if (users !== undefined && operators.length > 0) return { users: join(folder, users), operators };
  throw new InputError({
    file: folder,
    problem: `the folder has no ${users === undefined ? '1_user-stats.csv' : '2-0_op-stats.csv'}`,
    remedy: 'Name a FleetPy result folder, or a file of rides.',
  });
}
