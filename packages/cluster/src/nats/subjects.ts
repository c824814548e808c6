import { randomBytes } from 'node:crypto';
import { sha256 } from '@shuttles/log/internal/node';

/** A server drops a client whose subject is some thousands of bytes long. */
const LONGEST_TOKEN = 600;

const escaped = (character: string): string =>
  Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');

/** Any text as one token of a subject, in which dots, spaces, `*` and `>` would have a meaning. */
export function subjectToken(text: string): string {
  const token = text.replace(/[^\w-]/gu, escaped);
  return token.length > LONGEST_TOKEN ? `%%${sha256(text)}` : token;
}

export const newKey = (): string => randomBytes(8).toString('hex');

/** Those for other programs go by the run's name. */
export const runSubject = (name: string, topic: 'hail' | 'ride' | 'status' | 'close'): string =>
  `shuttles.run.${subjectToken(name)}.${topic}`;
export const fareSubject = (name: string, passenger: string): string =>
  `shuttles.run.${subjectToken(name)}.fare.${subjectToken(passenger)}`;

export const ROLL_CALL = 'shuttles.workers.call';
export const LEAVING = 'shuttles.workers.farewell';
export const workerSubject = (worker: string): string => `shuttles.worker.${worker}`;
export const pingSubject = (worker: string): string => `${workerSubject(worker)}.ping`;

/** Whether a subject is one of Shuttles' or of the server's own. */
export const isOurs = (subject: string): boolean => subject.startsWith('shuttles.') || subject.startsWith('$');
