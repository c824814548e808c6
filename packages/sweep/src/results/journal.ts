import { appendFileSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { sha256 } from '@shuttles/log/internal/node';
import type { Summary } from '@shuttles/replay';

const OPENING = '{"sweep":1,';

interface JournalEntry {
  readonly id: string;
  readonly summary: Summary;
}

const headerFor = (release: string): string => `${OPENING}"release":${JSON.stringify(release)}}\n`;
const lineFor = (id: string, summary: Summary): string =>
  JSON.stringify({ id, summary, check: sha256(id + JSON.stringify(summary)) });

function entryIn(line: string): JournalEntry | undefined {
  try {
    const { id, summary }: JournalEntry = JSON.parse(line);
    return lineFor(id, summary) === line.trimEnd() ? { id, summary } : undefined;
  } catch {
    return undefined;
  }
}

export interface JournalReading {
  readonly sameRelease: boolean;
  readonly results: Map<string, Summary>;
  /** Whole lines that fail their check. A last line cut short by a kill is not one of them. */
  readonly damagedLines: number;
  readonly wholeBytes: number;
}

/** The results kept so far; undefined if the file is not a sweep's. */
export function readJournal(file: string, release: string): JournalReading | undefined {
  const bytes = readFileSync(file);
  if (!OPENING.startsWith(bytes.toString('utf8', 0, OPENING.length))) return undefined;
  const wholeBytes = bytes.lastIndexOf('\n') + 1;
  const [header, ...lines] = bytes.toString('utf8', 0, wholeBytes).split('\n').slice(0, -1);
  const entries = lines.flatMap((line) => entryIn(line) ?? []);
  return {
    sameRelease: header?.trimEnd() === headerFor(release).trimEnd(),
    results: new Map(entries.map(({ id, summary }) => [id, summary])),
    damagedLines: lines.length - entries.length,
    wholeBytes,
  };
}

export const beginJournal = (file: string, release: string): void => writeFileSync(file, headerFor(release));

export const continueJournal = (file: string, { wholeBytes }: JournalReading): void => truncateSync(file, wholeBytes);

export const addToJournal = (file: string, id: string, summary: Summary): void =>
  appendFileSync(file, `${lineFor(id, summary)}\n`);
