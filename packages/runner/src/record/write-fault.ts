import { InputError } from '@shuttles/core';

/** A full disk is the machine's fault; any other refusal is mended by naming another folder. */
export function writeFault(cause: unknown, file: string): Error {
  const { code } = cause as NodeJS.ErrnoException;
  if (code === undefined && cause instanceof Error) return cause;
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') {
    const reason = code === 'EFBIG' ? 'the file has reached the size limit' : 'the disk is full';
    return new Error(`${file}: ${reason}.\nMake room, then run again.`, { cause });
  }
  const problem = code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way.' : `it cannot be written (${code}).`;
  return new InputError({ file, problem, remedy: 'Name a folder that you may write to.' });
}
