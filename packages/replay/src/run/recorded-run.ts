import { InputError, type EventOf, type LoggedEvent, type RoadMap, type RunState } from '@shuttles/core';
import type { LineBatch } from '@shuttles/log';
import {
  chunksOf,
  damagedLog,
  eventOnLine,
  lineBatchesOf,
  parseChecked,
  readEvents,
  readLines,
  splitLines,
  type ByteSource,
} from '@shuttles/log/internal';
import { freeze } from 'immer';
import { Seeker } from '../time-travel/seeker.js';
import { lastAtMost, selectSeqs, type Outline, type WithIndex } from './log-index.js';
import { matchesFilter, type EventFilter } from './event-filter.js';
import { MapReader } from './map-reader.js';
import { paced, timeSliced } from './pacing.js';
import type { ReadingOptions, Run } from './run.js';

/** Reads events by number. It keeps the lines of the latest block, since the next event wanted is usually near. */
class BlockReader {
  private firstSeq = 0;
  private lines: readonly string[] = [];

  constructor(private readonly log: ByteSource) {}

  event(outline: Outline, seq: number): LoggedEvent {
    if (seq < this.firstSeq || seq >= this.firstSeq + this.lines.length) this.load(outline, seq);
    const line = this.lines[seq - this.firstSeq] ?? '';
    try {
      // Indexing has checked every line.
      const event = parseChecked(line);
      if (event.seq === seq) return event;
    } catch {
      // The file has been changed since, and the full check says how.
    }
    return eventOnLine(line, this.log.name, seq);
  }

  private load({ blockSeqs, blockBytes, endByte }: Outline, seq: number): void {
    const block = lastAtMost(blockSeqs, seq);
    const bytes = this.log.read(blockBytes[block] ?? 0, blockBytes[block + 1] ?? endByte);
    this.firstSeq = blockSeqs[block] ?? 1;
    this.lines = splitLines(bytes, this.firstSeq);
  }
}

export interface RunParts {
  readonly log: ByteSource;
  readonly openMap: () => ByteSource;
  readonly withIndex: WithIndex;
  readonly onWarning: (message: string) => void;
}

/** The last snapshot at or before event `from`, and the whole blocks of the log from there on. */
export interface PackedExcerpt {
  readonly file: string;
  readonly from: number;
  readonly snapshot: Uint8Array | null;
  readonly firstLine: number;
  readonly lines: Uint8Array;
}

function openingEvent(log: ByteSource): EventOf<'RunStarted'> {
  const [batch] = lineBatchesOf(log);
  const line = batch?.lines[0];
  if (line === undefined) {
    const remedy = 'Name a run that has begun, or record the run again.';
    throw new InputError({ file: log.name, problem: 'the log holds no event.', remedy });
  }
  const event = eventOnLine(line, log.name, 1);
  if (event.type === 'RunStarted') return event;
  throw damagedLog(log.name, 'line 1', `a run begins with RunStarted, not ${event.type}`);
}

/** The one implementation of Run, over files or over memory. */
export class RecordedRun implements Run {
  readonly file: string;
  readonly started: EventOf<'RunStarted'>;
  private readonly blocks: BlockReader;
  private readonly maps: MapReader;
  private readonly seeker: Seeker;

  constructor(private readonly parts: RunParts) {
    this.file = parts.log.name;
    this.started = freeze(openingEvent(parts.log), true);
    this.blocks = new BlockReader(parts.log);
    this.maps = new MapReader(parts.openMap, this.started.map);
    this.seeker = new Seeker(this.file, parts.withIndex, (from, to) => this.eventsIn(from, to));
  }

  private get outline(): Outline {
    return this.parts.withIndex((index) => index.outline);
  }

  get length(): number {
    return this.outline.events;
  }

  get endTime(): number {
    return this.outline.endTime;
  }

  get finished(): boolean {
    return this.outline.finished;
  }

  batches(options: ReadingOptions = {}): AsyncIterable<LoggedEvent[]> {
    const batches = this.unpacedBatches(options);
    return options.speed === undefined ? batches : paced(batches, options.speed, options.signal);
  }

  private async *unpacedBatches(options: ReadingOptions): AsyncGenerator<LoggedEvent[]> {
    const { from = 1, to = Infinity, follow, signal } = options;
    const start = this.blockHolding(from);
    const chunks = follow ? this.parts.log.follow(start.byte, signal) : chunksOf(this.parts.log, start.byte);
    const onWarning = (message: string): void => (signal?.aborted ? undefined : this.parts.onWarning(message));
    for await (const batch of readEvents(timeSliced(chunks), { file: this.file, from: start, onWarning })) {
      if (signal?.aborted) return;
      const wanted = batch.filter((event) => event.seq >= from && event.seq <= to && matchesFilter(event, options));
      if (wanted.length > 0) yield wanted;
      const last = batch.at(-1);
      if (last && (last.seq >= to || (follow && last.type === 'RunFinished'))) return;
    }
  }

  lines(): AsyncIterable<LineBatch> {
    return readLines(timeSliced(chunksOf(this.parts.log)), { file: this.file, onWarning: this.parts.onWarning });
  }

  eventAt(seq: number): LoggedEvent {
    return this.blocks.event(this.outline, this.within(1, seq));
  }

  *eventsIn(from: number, to: number): Generator<LoggedEvent> {
    const { outline } = this;
    const last = Math.min(to, outline.events);
    for (let seq = Math.max(1, Math.ceil(from)); seq <= last; seq++) yield this.blocks.event(outline, seq);
  }

  select(filter: EventFilter): Uint32Array {
    return this.parts.withIndex((index) => selectSeqs(index, filter));
  }

  find(filter: EventFilter): LoggedEvent[] {
    return Array.from(this.select(filter), (seq) => this.eventAt(seq));
  }

  shuttleIds(): readonly string[] {
    return this.parts.withIndex((index) => index.ids('shuttles').slice());
  }

  passengerIds(): readonly string[] {
    return this.parts.withIndex((index) => index.ids('passengers').slice());
  }

  seqAt(time: number): number {
    const { blockSeqs, blockTimes, events } = this.outline;
    let low = blockSeqs[lastAtMost(blockTimes, time)] ?? 0;
    let high = low === 0 ? 0 : (blockSeqs[lastAtMost(blockSeqs, low) + 1] ?? events + 1) - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.eventAt(middle).time <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  stateAt(seq: number): RunState {
    return this.seeker.stateAt(this.within(0, seq));
  }

  stateAtTime(time: number): RunState {
    return this.stateAt(this.seqAt(time));
  }

  packedExcerpt(from: number, to: number): PackedExcerpt {
    this.within(1, from);
    return this.parts.withIndex((index) => {
      const { snapshotSeqs, blockSeqs, blockBytes, endByte } = index.outline;
      const position = lastAtMost(snapshotSeqs, from);
      const start = this.blockHolding((snapshotSeqs[position] ?? 0) + 1);
      const lines = this.parts.log.read(start.byte, blockBytes[lastAtMost(blockSeqs, to) + 1] ?? endByte);
      const snapshot = position < 0 ? null : index.snapshot(position);
      return { file: this.file, from, snapshot, firstLine: start.line, lines };
    });
  }

  map(): RoadMap {
    return freeze(this.maps.map(), true);
  }

  mapBytes(): Uint8Array {
    const source = this.parts.openMap();
    return new Uint8Array(source.read(0, source.size));
  }

  nodeName(node: number): string {
    return this.maps.nodeName(node);
  }

  placeName(node: number): string | undefined {
    return this.maps.placeName(node);
  }

  /** Reading from the start needs no index. */
  private blockHolding(seq: number): { line: number; byte: number } {
    if (seq <= 1) return { line: 1, byte: 0 };
    const { blockSeqs, blockBytes } = this.outline;
    const block = lastAtMost(blockSeqs, seq);
    return { line: blockSeqs[block] ?? 1, byte: blockBytes[block] ?? 0 };
  }

  private within(lowest: number, seq: number): number {
    if (Number.isInteger(seq) && seq >= lowest && seq <= this.length) return seq;
    const remedy = `Choose one from ${lowest} to ${this.length}.`;
    throw new InputError({ file: this.file, problem: `there is no event ${seq}.`, remedy });
  }
}
