import { InputError } from '@shuttles/core';
import { grouped, messageOf } from '@shuttles/core/internal';
import { limits } from '../files/limits.js';

export const damaged = (file: string, problem: string, place?: string): InputError =>
  new InputError({ file, place, problem, remedy: 'The file is damaged or cut short. Download or export it again.' });

export const CUT_DOWN = 'Cut the map down to the area that you need.';

export function checkPointCount(count: number, file: string): void {
  if (count <= limits.mapPoints) return;
  const problem = `the map has more than the limit of ${grouped(limits.mapPoints)} points`;
  throw new InputError({ file, problem, remedy: CUT_DOWN });
}

/** Runs a library's decoder, whose every complaint means that the bytes are wrong. */
export function decoding<T>(file: string, place: string | undefined, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw damaged(file, `this cannot be decoded (${messageOf(error)})`, place);
  }
}
