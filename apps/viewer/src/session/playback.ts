import type { RunState } from '@shuttles/core';
import type { Moment } from '@shuttles/replay';
import { animationFrames, BehaviorSubject, pairwise, Subject, type Subscription } from 'rxjs';
import type { LogPosition, TimeSpan } from '../queries/lookups.js';
import type { RunClient } from './run-client.js';

const USUAL_SPEED = 60;

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/**
 * One clock for the runs on the page. Unlike the library's Player it can wait for a state that is not at hand:
 * the clock then goes on, and positions that are overtaken meanwhile are never loaded.
 */
export class Playback {
  /** Where the clock has been sent. A `seq` is an event of the leading run. */
  readonly wanted: BehaviorSubject<LogPosition>;
  /** The leading run's moments, as they are shown. */
  readonly moments: BehaviorSubject<Moment>;
  readonly failures = new Subject<Error>();
  /** The clock was sent somewhere, and did not get there by playing. */
  readonly jumps = new Subject<void>();
  speed = USUAL_SPEED;
  private ticking: Subscription | undefined;
  private showing = false;
  private behind = false;
  private shown: LogPosition | undefined;

  constructor(
    private leader: RunClient,
    private others: readonly RunClient[],
  ) {
    this.wanted = new BehaviorSubject<LogPosition>({ time: this.span.start });
    this.moments = new BehaviorSubject(leader.moments.value);
    void this.show();
  }

  get playing(): boolean {
    return this.ticking !== undefined;
  }

  /** Whether the moment shown is the one wanted. */
  get settled(): boolean {
    return this.shown === this.wanted.value;
  }

  /** What the timeline shows and playing covers: from the first start to the last end. */
  get span(): TimeSpan {
    const spans = [this.leader, ...this.others].map(({ extent }) => extent.value.span);
    return { start: Math.min(...spans.map(({ start }) => start)), end: Math.max(...spans.map(({ end }) => end)) };
  }

  /** The time and the event that a further move starts from, even if they are not shown yet. */
  get time(): number {
    return 'time' in this.wanted.value ? this.wanted.value.time : this.moments.value.time;
  }

  get seq(): number {
    return 'seq' in this.wanted.value ? this.wanted.value.seq : this.moments.value.seq;
  }

  setRuns(leader: RunClient, others: readonly RunClient[]): void {
    const position = leader === this.leader ? this.wanted.value : { time: this.time };
    [this.leader, this.others] = [leader, others];
    this.moments.next(leader.moments.value);
    this.seek(position);
  }

  seek(position: LogPosition): void {
    this.moveTo(position);
    this.jumps.next();
  }

  play(): void {
    this.ticking ??= animationFrames()
      .pipe(pairwise())
      .subscribe(([before, now]) => this.tick((now.elapsed - before.elapsed) / 1000));
    void this.show();
  }

  pause(): void {
    if (this.stop()) void this.show();
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    void this.show();
  }

  private moveTo(position: LogPosition): void {
    const runs = [this.leader, ...this.others];
    const start = Math.min(...runs.map(({ header }) => header.started.time));
    const end = Math.max(...runs.map(({ extent }) => extent.value.endTime));
    if ('time' in position) this.wanted.next({ time: clamp(position.time, start, end) });
    else this.wanted.next({ seq: clamp(position.seq, 1, this.leader.extent.value.length) });
    void this.show();
  }

  private stop(): boolean {
    const { playing } = this;
    this.ticking?.unsubscribe();
    this.ticking = undefined;
    return playing;
  }

  private tick(realSeconds: number): void {
    const [{ start, end }, time] = [this.span, this.time + realSeconds * this.speed];
    // A stray ride outside the span is played to its end.
    const stray = (this.time < start || this.time > end) && this.moments.value.state.passengers.size > 0;
    const over = this.speed < 0 ? time <= start : time >= end && !this.leader.extent.value.following;
    if (over && !stray) this.stop();
    this.moveTo({ time: stray ? time : clamp(time, start, end) });
  }

  /** It does not wait where the buffers hold the states, so a step or a frame is shown in the same turn. */
  private async show(): Promise<void> {
    this.behind = true;
    if (this.showing) return;
    this.showing = true;
    try {
      while (this.behind) {
        this.behind = false;
        const [{ leader, others }, position] = [this, this.wanted.value];
        const state = leader.states.at(position) ?? (await leader.states.load(position));
        const time = 'time' in position ? position.time : state.time;
        const states: [RunClient, RunState][] = [[leader, state]];
        for (const run of others) states.push([run, run.states.at({ time }) ?? (await run.states.load({ time }))]);
        this.shown = position;
        this.emit(time, states);
      }
    } catch (error) {
      this.stop();
      this.moments.next({ ...this.moments.value, playing: false });
      this.failures.next(error as Error);
    } finally {
      this.showing = false;
    }
  }

  private emit(time: number, states: readonly [RunClient, RunState][]): void {
    const { playing, speed } = this;
    for (const [run, state] of states) run.moments.next({ time, seq: state.seq, state, playing, speed });
    this.moments.next(this.leader.moments.value);
  }
}
