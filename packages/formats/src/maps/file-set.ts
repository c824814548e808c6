import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@shuttles/core';
import { unzipSync } from 'fflate';
import { describeBytes, limits } from '../files/limits.js';
import { readBytes } from '../files/read-file.js';
import { CUT_DOWN, decoding } from './map-faults.js';

/** The files of a folder or a zip. */
export interface FileSet {
  readonly names: readonly string[];
  read(name: string): Promise<Buffer>;
  /** The file of this name in any case, if there is one. */
  find(name: string): Promise<Buffer | undefined>;
}

function fileSet(names: readonly string[], read: FileSet['read']): FileSet {
  const find = async (wanted: string): Promise<Buffer | undefined> => {
    const name = names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());
    return name === undefined ? undefined : read(name);
  };
  return { names, read, find };
}

export async function openFolder(path: string): Promise<FileSet> {
  const names = await readdir(path).catch(() => {
    throw new InputError({ file: path, problem: 'the folder may not be read', remedy: 'Check its permissions.' });
  });
  return fileSet(names.sort(), (name) => readBytes(join(path, name)));
}

export async function openZip(file: string): Promise<FileSet> {
  const zip = await readBytes(file);
  const sizes = new Map<string, number>();
  const list = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    sizes.set(name, Math.max(originalSize, sizes.get(name) ?? 0));
    return false;
  };
  decoding(file, undefined, () => unzipSync(zip, { filter: list }));

  return fileSet([...sizes.keys()].sort(), async (name) => {
    if (sizes.get(name)! > limits.fileBytes) {
      const problem = `it is larger than the limit of ${describeBytes(limits.fileBytes)} once decompressed`;
      throw new InputError({ file, place: name, problem, remedy: CUT_DOWN });
    }
    return decoding(file, name, () => Buffer.from(unzipSync(zip, { filter: (entry) => entry.name === name })[name]!));
  });
}
