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

/** Numbers for each event, at position `seq - 1`. */
export interface Columns {
  /** A position in `eventTypes`. */
  readonly types: Uint32Array;
  /** One more than a position in the shuttle ids, or 0 for none. */
  readonly shuttles: Uint32Array;
  /** Where the event's entries in `mentions` begin. */
  readonly mentionStarts: Uint32Array;
  /** Positions in the passenger ids, event after event. */
  readonly mentions: Uint32Array;
}

/** What makes seeking and filtering quick. It holds nothing that the log does not. */
export interface LogIndex {
  readonly outline: Outline;
  column(name: keyof Columns): Uint32Array;
  /** In order of first mention. */
  ids(of: 'shuttles' | 'passengers'): readonly string[];
  /** The state after `outline.snapshotSeqs[position]`, packed. */
  snapshot(position: number): Uint8Array;
}

/** Runs a query on the index, first building or mending it if need be. */
export type WithIndex = <Result>(query: (index: LogIndex) => Result) => Result;
