import { closeSync, fstatSync, type BigIntStats } from 'node:fs';
import { fileChunks, openForReading, readRange } from '@shuttles/log/internal/node';
import type { ByteSource } from '../byte-source.js';

export interface FileSource extends ByteSource {
  /** Differs after any change to the file, and for any copy of it. */
  readonly stamp: string;
}

function withFile<Result>(file: string, use: (descriptor: number, stats: BigIntStats) => Result): Result {
  const descriptor = openForReading(file);
  try {
    return use(descriptor, fstatSync(descriptor, { bigint: true }));
  } finally {
    closeSync(descriptor);
  }
}

/** A file at its present size. It is opened for each read, so there is nothing to close. */
export function fileSource(file: string): FileSource {
  const { ino, size, mtimeNs, ctimeNs } = withFile(file, (_, stats) => stats);
  return {
    name: file,
    size: Number(size),
    stamp: [ino, size, mtimeNs, ctimeNs].join(' '),
    read: (start, end) =>
      withFile(file, (descriptor, now) => {
        if (now.ino === ino && now.size >= end) return readRange(descriptor, start, end);
        throw new Error(`${file} was replaced or cut short while it was open. Open the run again.`);
      }),
    follow: (start, signal) => fileChunks(file, { from: { line: 1, byte: start }, follow: true, signal }),
  };
}
