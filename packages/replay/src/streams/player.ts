import type { RunState } from '@shuttles/core';
import { BehaviorSubject, interval, map, type Observable, type Subscription } from 'rxjs';
import type { Run } from '../run/run.js';

export interface Moment {
  /** The clock, which also runs between events. */
  readonly time: number;
  /** The last event so far, and the state after it. */
  readonly seq: number;
  readonly state: RunState;
  readonly playing: boolean;
  /** Seconds of the run to a real second; below 0 is backwards. */
  readonly speed: number;
}

export interface PlayerOptions {
  readonly speed?: number | undefined;
  /** Ticks that carry real time in milliseconds: a page's animation frames, say. 60 a second unless given. */
  readonly frames?: Observable<number> | undefined;
  /** At the end of an unfinished log, stay playing and go on as it grows. */
  readonly follow?: boolean | undefined;
}

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Paced playback, forwards and backwards. It starts paused at the run's start, and pauses itself at either end. */
export class Player {
  /** Begins with the present moment. */
  readonly moments: Observable<Moment>;
  private readonly subject: BehaviorSubject<Moment>;
  private ticking: Subscription | undefined;

  constructor(
    private readonly run: Run,
    private readonly options: PlayerOptions = {},
  ) {
    this.subject = new BehaviorSubject<Moment>(
      Object.freeze({ ...this.placeAt(0), playing: false, speed: options.speed ?? 1 }),
    );
    this.moments = this.subject.asObservable();
  }

  get moment(): Moment {
    return this.subject.value;
  }

  play(): void {
    if (this.moment.playing) return;
    const frames = this.options.frames ?? interval(1000 / 60).pipe(map(() => performance.now()));
    let previous: number | undefined;
    this.update({ playing: true });
    if (!this.moment.playing) return;
    this.ticking = frames.subscribe((now) => {
      const elapsed = now - (previous ?? now);
      previous = now;
      if (elapsed > 0) this.tick(elapsed / 1000);
    });
  }

  pause(): void {
    this.ticking?.unsubscribe();
    if (this.moment.playing) this.update({ playing: false });
  }

  setSpeed(speed: number): void {
    this.update({ speed });
  }

  reverse(): void {
    this.setSpeed(-this.moment.speed);
  }

  seekTime(time: number): void {
    this.update(this.placeAt(time));
  }

  seekSeq(wanted: number): void {
    const seq = clamp(Math.round(wanted), 1, this.run.length);
    const state = this.run.stateAt(seq);
    this.update({ time: state.time, seq, state });
  }

  /** Pauses, and moves by a number of events; below 0 is back. */
  step(events = 1): void {
    this.pause();
    this.seekSeq(this.moment.seq + events);
  }

  /** Stops, and completes `moments`. */
  close(): void {
    this.pause();
    this.subject.complete();
  }

  private tick(realSeconds: number): void {
    const { time, speed } = this.moment;
    const wanted = time + realSeconds * speed;
    try {
      this.seekTime(wanted);
    } catch (error) {
      this.ticking?.unsubscribe();
      return this.subject.error(error);
    }
    const moreMayCome = this.options.follow && !this.run.finished;
    if (speed < 0 ? wanted <= this.run.started.time : wanted >= this.run.endTime && !moreMayCome) this.pause();
  }

  private placeAt(wanted: number): Pick<Moment, 'time' | 'seq' | 'state'> {
    const time = clamp(wanted, this.run.started.time, this.run.endTime);
    const seq = this.run.seqAt(time);
    return { time, seq, state: this.run.stateAt(seq) };
  }

  private update(change: Partial<Moment>): void {
    this.subject.next(Object.freeze({ ...this.moment, ...change }));
  }
}
