import { InputError, type EventOf, type LoggedEvent, type RoadMap, type RunState } from '@shuttles/core';
import type { LineBatch } from '@shuttles/log';
import type { EventFilter } from './event-filter.js';

export interface ReadingOptions extends EventFilter {
  /** The first and last `seq` wanted. */
  readonly from?: number | undefined;
  readonly to?: number | undefined;
  /** At the end of an unfinished log, wait for more until the run finishes. */
  readonly follow?: boolean | undefined;
  /** Give events as they fall due, at this many seconds of the run to a real second. */
  readonly speed?: number | undefined;
  /** Ends the reading quietly. */
  readonly signal?: AbortSignal | undefined;
}

export interface OpenOptions {
  /** Told once of a log that ends in the middle of a line. */
  readonly onWarning?: ((message: string) => void) | undefined;
  /** Told how many bytes of the log are indexed so far and, for a file, of how many. */
  readonly onProgress?: ((bytes: number, ofBytes?: number) => void) | undefined;
}

/**
 * A recorded run. `batches` and `lines` read straight through in flat memory; whatever
 * else looks into the log uses the index. A damaged log gives an InputError that names the line.
 * `started`, the states and the map are frozen; everything else that it gives is a copy.
 */
export interface Run {
  /** The log's name in messages. */
  readonly file: string;
  /** The first event: the format, the settings and the map's hash. */
  readonly started: EventOf<'RunStarted'>;
  /** The number of events, which is the last `seq`. */
  readonly length: number;
  readonly endTime: number;
  /** Whether the log has its closing event. */
  readonly finished: boolean;

  /** The checked events, in order. */
  batches(options?: ReadingOptions): AsyncIterable<LoggedEvent[]>;
  /** The raw lines, unchecked. */
  lines(): AsyncIterable<LineBatch>;

  eventAt(seq: number): LoggedEvent;
  /** Both ends are included, and are trimmed to the log. */
  eventsIn(from: number, to: number): Iterable<LoggedEvent>;
  /** The `seq` of each event that passes, ascending. No event is read, so a list can show any part of a million. */
  select(filter: EventFilter): Uint32Array;
  /** The events that pass: `run.find({ passenger: '17' })`. */
  find(filter: EventFilter): LoggedEvent[];
  shuttleIds(): readonly string[];
  passengerIds(): readonly string[];

  /** The last event at or before a time in seconds, or 0. */
  seqAt(time: number): number;
  /** The state after an event; 0 gives the state before the first. */
  stateAt(seq: number): RunState;
  stateAtTime(time: number): RunState;

  map(): RoadMap;
  /** The bytes of network.json, whose hash the first event names. */
  mapBytes(): Uint8Array;
  /** A node's id in the map's own file. It does not need the whole map. */
  nodeName(node: number): string;
  /** Such as "West 44th Street at 7th Avenue", where the map names the stop or the street. */
  placeName?(node: number): string | undefined;
}

export const idsOf = (run: Run, kind: 'shuttle' | 'passenger'): readonly string[] =>
  kind === 'shuttle' ? run.shuttleIds() : run.passengerIds();

export function unknownId(run: Run, kind: 'shuttle' | 'passenger', id: string): InputError {
  const examples = idsOf(run, kind)
    .slice(0, 3)
    .map((known) => `"${known}"`);
  const remedy =
    examples.length === 0 ? `The run has no ${kind}s.` : `Ids are exact text, such as ${examples.join(', ')}.`;
  return new InputError({ file: run.file, problem: `there is no ${kind} "${id}".`, remedy });
}

/** Every pass over a cut log finds the same cut, and the user needs to hear of it once. */
export function warningOnce(onWarning: ((message: string) => void) | undefined): (message: string) => void {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) onWarning?.(message);
    told.add(message);
  };
}
