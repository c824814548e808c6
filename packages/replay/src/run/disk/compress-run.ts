import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, statSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '@shuttles/core';
import { chunksOf, decodeLine, splitLines } from '@shuttles/log/internal';
import { openBytes, tryLock, writeSeekableGzip, type ByteFile } from '@shuttles/log/internal/node';
import { INDEX_FILE } from './index-file.js';
import { runFiles } from './run-files.js';

const CLOSING_LINE_BYTES = 4096;

export interface CompressedRun {
  /** The compressed log. */
  readonly file: string;
  /** The log's size as text, and as it is now stored. */
  readonly bytes: number;
  readonly compressedBytes: number;
}

function hasFinished(log: ByteFile): boolean {
  const last = splitLines(log.read(Math.max(0, log.size - CLOSING_LINE_BYTES), log.size), 2).at(-1) ?? '';
  try {
    return decodeLine(last, log.name, undefined).type === 'RunFinished';
  } catch {
    return false;
  }
}

function sameBytes(one: ByteFile, other: ByteFile): boolean {
  if (one.size !== other.size) return false;
  let at = 0;
  for (const chunk of chunksOf(one))
    if (Buffer.compare(chunk, other.read(at, (at += chunk.length))) !== 0) return false;
  return true;
}

async function writeCompressed(log: ByteFile, file: string, signal: AbortSignal | undefined): Promise<void> {
  rmSync(file, { force: true });
  const descriptor = openSync(file, 'wx', statSync(log.name).mode);
  const write = (bytes: Uint8Array, position: number): void => {
    for (let done = 0; done < bytes.length;) done += writeSync(descriptor, bytes, done, undefined, position + done);
  };
  try {
    await writeSeekableGzip(log, write, signal);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  if (!sameBytes(log, openBytes(file))) throw new Error(`${log.name} changed while it was being compressed.`);
}

/** The log goes only once its copy is on the disk and has been read back. */
async function replaceLog(log: ByteFile, file: string, signal: AbortSignal | undefined): Promise<void> {
  const folder = dirname(file);
  const unlock = tryLock(join(folder, 'recording'));
  if (unlock === undefined) {
    throw new InputError({ file: folder, problem: 'another process is writing there.', remedy: 'Wait for it to end.' });
  }
  const draft = `${file}.part`;
  try {
    await writeCompressed(log, draft, signal);
    renameSync(draft, file);
    if (log.name !== file) rmSync(log.name);
    rmSync(join(folder, INDEX_FILE), { force: true });
  } finally {
    rmSync(draft, { force: true });
    unlock();
  }
}

/** Replaces a finished run's events.jsonl with events.jsonl.gz, which gzip reads and in which every reader can seek. */
export async function compressRun(
  folder: string,
  { signal }: { readonly signal?: AbortSignal | undefined } = {},
): Promise<CompressedRun> {
  const log = openBytes(runFiles(folder).log);
  const file = log.name.endsWith('.gz') ? log.name : `${log.name}.gz`;
  if (!hasFinished(log)) {
    const remedy = 'Wait for the run to finish. The log of one that never will can be kept with gzip itself.';
    throw new InputError({ file: log.name, problem: 'the log does not end with its closing event.', remedy });
  }
  if (file !== log.name && existsSync(file) && !sameBytes(log, openBytes(file))) {
    throw new InputError({ file, problem: 'another log is already there.', remedy: 'Move it away.' });
  }
  try {
    if (log.compression !== 'seekable' || file !== log.name) await replaceLog(log, file, signal);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (typeof code !== 'string') throw cause;
    const problem = code === 'ENOSPC' ? 'the disk is full' : `it cannot be written (${code})`;
    throw new Error(`${file}: ${problem}.\nThe log is unharmed.`, { cause });
  }
  return { file, bytes: log.size, compressedBytes: statSync(file).size };
}
