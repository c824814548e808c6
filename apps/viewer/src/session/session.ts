import { Player, type Moment, type Run, type RunningFigures } from '@shuttles/replay';
import {
  animationFrames,
  auditTime,
  BehaviorSubject,
  map,
  Subject,
  Subscription,
  throttleTime,
  type Observable,
} from 'rxjs';
import type { OpenedRun } from '../opening/open-source.js';
import type { Position, View } from './address.js';
import {
  activityOf,
  overviewOf,
  verificationOf,
  type OverviewProgress,
  type VerificationProgress,
} from './analysis.js';

const USUAL_SPEED = 60;
const PANEL_MILLISECONDS = 160;
const GROWTH_MILLISECONDS = 100;

/** How much of the run there is. It changes only while following. */
export interface Extent {
  readonly length: number;
  readonly endTime: number;
  readonly following: boolean;
}

/** One open run: its player, what the user has chosen, and what is known of the run so far. */
export class ViewSession {
  readonly run: Run;
  readonly name: string;
  readonly player: Player;
  readonly view: BehaviorSubject<View>;
  /** The player's moments, at a pace that text can be read at. The map and the playhead take every one. */
  readonly moment: BehaviorSubject<Moment>;
  readonly extent: BehaviorSubject<Extent>;
  readonly activity = new BehaviorSubject<readonly RunningFigures[]>([]);
  readonly overview = new BehaviorSubject<OverviewProgress>({ progress: 0 });
  readonly verification = new BehaviorSubject<VerificationProgress>({ progress: 0 });
  readonly notices: BehaviorSubject<readonly string[]>;
  /** Asks the map to bring a selection into sight. */
  readonly framing = new Subject<'passenger' | 'shuttle'>();
  private readonly work = new Subscription();

  constructor({ run, source, warnings, growth }: OpenedRun, view: View) {
    const { follow } = source;
    const frames = animationFrames().pipe(map(({ timestamp }) => timestamp));
    this.run = run;
    this.name = source.name;
    this.player = new Player(run, { speed: USUAL_SPEED, frames, follow });
    this.view = new BehaviorSubject(view);
    this.moment = new BehaviorSubject(this.player.moment);
    this.extent = new BehaviorSubject({ length: run.length, endTime: run.endTime, following: follow });
    this.notices = new BehaviorSubject(warnings);

    const calm = throttleTime<Moment>(PANEL_MILLISECONDS, undefined, { trailing: true });
    this.on(this.player.moments.pipe(calm), () => this.moment.next(this.player.moment));
    this.on(this.player.moments, (moment) => this.keepUpWith(moment));
    this.on(
      growth.pipe(auditTime(GROWTH_MILLISECONDS)),
      () => this.grow(!run.finished),
      () => this.grow(false),
    );
    this.on(activityOf(run, follow), (activity) => this.activity.next(activity));
    this.on(
      overviewOf(run, follow),
      (overview) => this.overview.next(overview),
      () => this.verify(),
    );
    if (follow) this.player.seekTime(run.endTime);
  }

  /** Subscribes until the session closes. A failure is shown, and ends that stream alone. */
  on<Value>(stream: Observable<Value>, next: (value: Value) => void, ended?: () => void): void {
    const error = (fault: Error): void => {
      if (!this.notices.value.includes(fault.message)) this.notices.next([...this.notices.value, fault.message]);
      ended?.();
    };
    this.work.add(stream.subscribe({ next, error, complete: () => ended?.() }));
  }

  choose(change: Partial<View>): void {
    this.view.next({ ...this.view.value, ...change });
  }

  /** Undefined while it keeps to the end of a growing run. */
  get position(): Position | undefined {
    if (this.keepsToTheEnd) return undefined;
    const { time, seq, state } = this.player.moment;
    return time === state.time ? { seq } : { time };
  }

  goTo(position: Position): void {
    if ('seq' in position) this.player.seekSeq(position.seq);
    else this.player.seekTime(position.time);
  }

  /** Stops at an event, and shows what it changed. */
  inspect(seq: number): void {
    this.player.pause();
    this.player.seekSeq(seq);
    this.choose({ inspecting: true });
  }

  /** Plays one way; if it already does, pauses. From the far end it starts over. */
  toggle(direction: 1 | -1): void {
    const { player, run } = this;
    const { playing, speed, time } = player.moment;
    if (playing && Math.sign(speed) === direction) return player.pause();
    const [from, to] = direction > 0 ? [run.started.time, run.endTime] : [run.endTime, run.started.time];
    if (time === to && !this.extent.value.following) player.seekTime(from);
    player.setSpeed(Math.abs(speed) * direction);
    player.play();
  }

  showPassenger(passenger: string): void {
    this.choose({ tab: 'fares', passenger, shuttle: undefined });
    this.framing.next('passenger');
  }

  /** Also moves the clock to their boarding or, failing that, their request. */
  visitPassenger(passenger: string): void {
    const seq = this.run.select({ passenger, types: ['RideRequested', 'PassengerBoarded'] }).at(-1);
    this.player.pause();
    this.choose({ inspecting: false });
    if (seq !== undefined) this.player.seekTime(this.run.eventAt(seq).time);
    this.showPassenger(passenger);
  }

  showShuttle(shuttle: string): void {
    this.choose({ tab: 'shuttles', shuttle, passenger: undefined });
    this.framing.next('shuttle');
  }

  showEvents(filter: Pick<View, 'ofPassenger' | 'ofShuttle'>): void {
    const none = { type: undefined, search: undefined, ofPassenger: undefined, ofShuttle: undefined };
    this.choose({ tab: 'events', ...none, ...filter });
  }

  close(): void {
    this.work.unsubscribe();
    this.player.close();
  }

  /** A click or a key must show at once. */
  private keepUpWith(moment: Moment): void {
    const shown = this.moment.value;
    if (!moment.playing || !shown.playing || moment.speed !== shown.speed) this.moment.next(moment);
    const betweenEvents = moment.playing || moment.time !== moment.state.time;
    if (betweenEvents && this.view.value.inspecting) this.choose({ inspecting: false });
  }

  private get keepsToTheEnd(): boolean {
    const { following, endTime } = this.extent.value;
    const { time, playing } = this.player.moment;
    return following && time >= endTime && !playing && !this.view.value.inspecting;
  }

  private grow(following: boolean): void {
    const { length, endTime } = this.run;
    if (!this.extent.value.following) return;
    if (this.keepsToTheEnd) this.player.seekTime(endTime);
    this.extent.next({ length, endTime, following });
  }

  private verify(): void {
    this.on(verificationOf(this.run), (verification) => this.verification.next(verification));
  }
}
