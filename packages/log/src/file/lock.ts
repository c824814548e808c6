import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { codeOf } from './byte-file.js';

// A lock is a folder that holds one file named after its owner. A rename onto a folder that is not
// empty fails, and a dead owner's file is removed by its own name, so two rescuers cannot both get in.

const PATIENCE_MILLISECONDS = 10_000;
const HELD_OR_GONE = new Set(['ENOTEMPTY', 'EEXIST', 'EPERM', 'ENOENT']);

function unlessContended<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (HELD_OR_GONE.has(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** Linux tells when a process began, which sets it apart from a later one with its number. Elsewhere this is empty. */
function birthOf(pid: number): string {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? 'ended' : (fields[19] ?? '');
  } catch {
    return '';
  }
}

const newOwner = (): string => `${process.pid}-${randomUUID()}@${birthOf(process.pid)}`;

function isAlive(owner: string): boolean {
  const [then, now] = [owner.split('@')[1], birthOf(Number.parseInt(owner))];
  if (then && now && then !== now) return false;
  try {
    return process.kill(Number.parseInt(owner), 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

function release(lock: string, owners: readonly string[]): void {
  for (const owner of owners) rmSync(join(lock, owner), { force: true });
  unlessContended(() => rmdirSync(lock));
}

function tryToTake(lock: string, owner: string): boolean {
  const claim = `${lock}.${owner}`;
  mkdirSync(claim);
  try {
    writeFileSync(join(claim, owner), '');
    return unlessContended(() => renameSync(claim, lock) ?? true) ?? false;
  } finally {
    rmSync(claim, { recursive: true, force: true });
  }
}

function releaseFromTheDead(lock: string): void {
  const dead = (unlessContended(() => readdirSync(lock)) ?? []).filter((name) => !isAlive(name));
  release(lock, dead);
}

/** Takes a file's lock and gives the way to let it go; undefined if a living process of this machine holds it. */
export function tryLock(file: string): (() => void) | undefined {
  const lock = `${file}.lock`;
  const owner = newOwner();
  releaseFromTheDead(lock);
  return tryToTake(lock, owner) ? () => release(lock, [owner]) : undefined;
}

/** Does `work` while no other process of this machine does any under the same file's lock. */
export async function whileLocked<Result>(file: string, work: () => Result): Promise<Result> {
  const lock = `${file}.lock`;
  const owner = newOwner();
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (!tryToTake(lock, owner)) {
    if (Date.now() > deadline)
      throw new Error(`${file} is held by another process. If none is running, remove ${lock}.`);
    releaseFromTheDead(lock);
    await setTimeout(1);
  }
  try {
    return work();
  } finally {
    release(lock, [owner]);
  }
}
