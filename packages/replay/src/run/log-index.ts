import { eventTypes } from '@shuttles/core';
import type { EventFilter } from './event-filter.js';

/** Where things are in a log. A block is a run of whole lines that is read in one piece. */
export interface Outline {
  readonly events: number;
  /** The position just after the last whole line. */
  readonly endByte: number;
  readonly endTime: number;
  readonly finished: boolean;
  readonly blockSeqs: readonly number[];
  readonly blockBytes: readonly number[];
  /** The latest time reached by each block's first event. */
  readonly blockTimes: readonly number[];
  readonly snapshotSeqs: readonly number[];
}

/** A saved column is no wider than its largest number needs. */
export type IndexColumn = Uint8Array | Uint16Array | Uint32Array;

/** Numbers for each event, at position `seq - 1`. */
export interface IndexColumns {
  /** A position in `eventTypes`. */
  readonly types: IndexColumn;
  /** One more than a position in the shuttle ids, or 0 for none. */
  readonly shuttles: IndexColumn;
  /** Where the event's entries in `mentions` begin. */
  readonly mentionStarts: IndexColumn;
  /** Positions in the passenger ids, event after event. */
  readonly mentions: IndexColumn;
}

/** What makes seeking and filtering quick. It holds nothing that the log does not. */
export interface LogIndex {
  readonly outline: Outline;
  column(name: keyof IndexColumns): IndexColumn;
  /** In order of first mention. */
  ids(of: 'shuttles' | 'passengers'): readonly string[];
  /** The state after `outline.snapshotSeqs[position]`, packed. */
  snapshot(position: number): Uint8Array;
}

/** Runs a query on the index, first building or mending it if need be. */
export type WithIndex = <Result>(query: (index: LogIndex) => Result) => Result;

function seqsMentioning(index: LogIndex, passenger: string): Uint32Array {
  const wanted = index.ids('passengers').indexOf(passenger);
  if (wanted < 0) return new Uint32Array();
  const mentions = index.column('mentions');
  const starts = index.column('mentionStarts');
  const seqs: number[] = [];
  for (let at = mentions.indexOf(wanted); at >= 0; at = mentions.indexOf(wanted, at + 1)) {
    const seq = lastAtMost(starts, at) + 1;
    if (seqs.at(-1) !== seq) seqs.push(seq);
  }
  return Uint32Array.from(seqs);
}

function everySeq(count: number): Uint32Array {
  const seqs = new Uint32Array(count);
  for (let at = 0; at < count; at++) seqs[at] = at + 1;
  return seqs;
}

/** Keeps, in place, the events whose value in a column is one of those wanted. */
function narrow(seqs: Uint32Array, column: IndexColumn, wanted: readonly boolean[]): Uint32Array {
  let kept = 0;
  for (let at = 0; at < seqs.length; at++) if (wanted[column[seqs[at]! - 1]!]) seqs[kept++] = seqs[at]!;
  return seqs.slice(0, kept);
}

/** The `seq` of every event that passes a filter, found without reading the log. */
export function selectSeqs(index: LogIndex, { types, shuttle, passenger }: EventFilter): Uint32Array {
  let seqs = passenger === undefined ? everySeq(index.outline.events) : seqsMentioning(index, passenger);
  if (shuttle !== undefined) {
    seqs = narrow(seqs, index.column('shuttles'), [false, ...index.ids('shuttles').map((id) => id === shuttle)]);
  }
  if (types !== undefined) {
    const wanted = eventTypes.map((type) => types.includes(type));
    seqs = narrow(seqs, index.column('types'), wanted);
  }
  return seqs;
}

/** The position of the last of some ascending numbers that does not exceed `limit`, or -1. */
export function lastAtMost(ascending: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle]! <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
