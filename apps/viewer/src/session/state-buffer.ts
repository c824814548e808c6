import type { LoggedEvent, RunState } from '@shuttles/core';
import { advance, type LogExcerpt } from '@shuttles/replay/internal';
import { bisector } from 'd3-array';
import type { LogPosition } from '../queries/lookups.js';

const EVENTS_READ_ON = 600;
const MOST_EVENTS_BEHIND = 1000;

const byTime = bisector((event: LoggedEvent) => event.time);

interface ExcerptReader {
  length(): number;
  excerpt(position: LogPosition, shown: number): Promise<LogExcerpt & { seq: number }>;
  eventsIn(from: number, to: number): Promise<readonly LoggedEvent[]>;
}

/** All of a log that the page holds: one state and the events after it. Playing reads ahead, as a video does. */
export class StateBuffer {
  private base: RunState;
  private events: readonly LoggedEvent[];
  private shown: RunState;
  private readingOn = false;

  constructor(
    { state, events }: LogExcerpt,
    private readonly log: ExcerptReader,
  ) {
    this.shown = this.base = state;
    this.events = events;
  }

  /** Undefined where the position is outside the buffer. */
  at(position: LogPosition): RunState | undefined {
    const seq = 'seq' in position ? position.seq : this.seqAt(position.time);
    if (seq === undefined || seq < this.base.seq || seq > this.lastSeq) return undefined;
    if (seq > this.shown.seq && this.lastSeq - seq < EVENTS_READ_ON) void this.readOn();
    return this.moveTo(seq);
  }

  async load(position: LogPosition): Promise<RunState> {
    const { state, events, seq } = await this.log.excerpt(position, this.shown.seq);
    this.shown = this.base = state;
    this.events = events;
    return this.moveTo(seq);
  }

  private get lastSeq(): number {
    return this.base.seq + this.events.length;
  }

  private seqAt(time: number): number | undefined {
    if (time < this.base.time) return this.base.seq === 1 ? 1 : undefined;
    const seq = this.base.seq + byTime.right(this.events, time);
    return seq < this.lastSeq || seq >= this.log.length() ? seq : undefined;
  }

  private moveTo(seq: number): RunState {
    const { base, shown } = this;
    const from = shown.seq <= seq ? shown : base;
    const between = this.events.slice(from.seq - base.seq, seq - base.seq);
    this.shown = between.length === 0 ? from : advance(from, between, 'events.jsonl');
    if (seq - base.seq > MOST_EVENTS_BEHIND) [this.base, this.events] = [this.shown, this.events.slice(seq - base.seq)];
    return this.shown;
  }

  /** A failure is left for `load` to meet, when these events are due. */
  private async readOn(): Promise<void> {
    const last = this.lastSeq;
    if (this.readingOn || last >= this.log.length()) return;
    this.readingOn = true;
    const more = await this.log.eventsIn(last + 1, last + EVENTS_READ_ON).catch(() => []);
    this.readingOn = false;
    if (last === this.lastSeq) this.events = [...this.events, ...more];
  }
}
