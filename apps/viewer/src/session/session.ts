import type { Moment } from '@shuttles/replay';
import {
  auditTime,
  BehaviorSubject,
  fromEvent,
  merge,
  Subject,
  Subscription,
  throttleTime,
  type Observable,
} from 'rxjs';
import type { RunSource } from '../opening/run-source.js';
import type { LogPosition } from '../queries/lookups.js';
import { formatAddress, parseAddress, type View } from './address.js';
import { Playback } from './playback.js';
import type { RunClient } from './run-client.js';

const PANEL_MILLISECONDS = 160;
const GROWTH_MILLISECONDS = 100;
/** Safari refuses more than 100 changes of address in 30 seconds. */
const WRITE_MILLISECONDS = 350;

export type OpenRuns = readonly [RunClient] | readonly [RunClient, RunClient];

/** The open runs, their clock, and what the user has chosen. */
export class ViewSession {
  /** One run, or two side by side. */
  readonly runs: BehaviorSubject<OpenRuns>;
  /** The one that the panel and the event numbers are about. */
  readonly leader: BehaviorSubject<RunClient>;
  readonly player: Playback;
  readonly view: BehaviorSubject<View>;
  /** The player's moments, at a pace that text can be read at. The map and the playhead take every one. */
  readonly moment: BehaviorSubject<Moment>;
  readonly notices: BehaviorSubject<readonly string[]>;
  /** Asks the map to bring a selection into sight. */
  readonly framing = new Subject<void>();
  private readonly work = new Subscription();

  constructor(
    readonly source: RunSource,
    runs: OpenRuns,
    view: View,
  ) {
    const [run, ...others] = runs;
    this.runs = new BehaviorSubject(runs);
    this.leader = new BehaviorSubject(run);
    this.player = new Playback(run, others);
    this.view = new BehaviorSubject(view);
    this.moment = new BehaviorSubject(this.player.moments.value);
    this.notices = new BehaviorSubject<readonly string[]>(source.runs.flatMap(({ warnings }) => warnings));

    const { moments, wanted, failures } = this.player;
    const calm = throttleTime<Moment>(PANEL_MILLISECONDS, undefined, { trailing: true });
    this.on(moments.pipe(calm), () => this.moment.next(moments.value));
    this.on(moments, (moment) => this.keepUpWith(moment));
    this.on(
      wanted,
      (position) => 'time' in position && this.view.value.inspecting && this.choose({ inspecting: false }),
    );
    this.on(failures, (error) => this.tell(error.message));
    for (const each of runs) this.analyse(each);
    if (source.growth) this.follow(run, source.growth);
  }

  get run(): RunClient {
    return this.leader.value;
  }

  /** Subscribes until the session closes. A failure is shown, and ends that stream alone. */
  on<Value>(stream: Observable<Value>, next: (value: Value) => void, ended?: () => void): Subscription {
    const error = (fault: Error): void => {
      this.tell(fault.message);
      ended?.();
    };
    const subscription = stream.subscribe({ next, error, complete: () => ended?.() });
    this.work.add(subscription);
    return subscription;
  }

  tell(notice: string): void {
    if (!this.notices.value.includes(notice)) this.notices.next([...this.notices.value, notice]);
  }

  choose(change: Partial<View>): void {
    this.view.next({ ...this.view.value, ...(change.tab && { explain: undefined }), ...change });
  }

  /** Turns the panel to one of two runs. The clock stays. */
  lead(run: RunClient): void {
    if (run === this.run) return;
    this.choose({ inspecting: false, explain: undefined });
    this.player.setRuns(
      run,
      this.runs.value.filter((other) => other !== run),
    );
    this.leader.next(run);
  }

  /** Sets a what-if beside its parent, or takes it away. The first run leads. */
  showRuns(runs: OpenRuns): void {
    const [leader, ...others] = runs;
    for (const run of runs) if (!this.runs.value.includes(run)) this.analyse(run);
    this.choose({ inspecting: false, explain: undefined });
    this.player.setRuns(leader, others);
    this.leader.next(leader);
    this.runs.next(runs);
  }

  /** Undefined while it keeps to the end of a growing run. */
  get position(): LogPosition | undefined {
    if (this.keepsToTheEnd) return undefined;
    const [wanted, { time, seq, state }] = [this.player.wanted.value, this.player.moments.value];
    return 'time' in wanted && wanted.time === time && time === state.time ? { seq } : wanted;
  }

  /** Stops at an event, and shows what it changed. */
  inspect(seq: number): void {
    this.player.pause();
    this.player.seek({ seq });
    this.choose({ inspecting: true });
  }

  /** Plays one way; if it already does, pauses. From the far end it starts over. */
  toggle(direction: 1 | -1): void {
    const { player } = this;
    if (player.playing && Math.sign(player.speed) === direction) return player.pause();
    const { start, end } = player.span;
    const [from, to] = direction > 0 ? [start, end] : [end, start];
    if (player.time === to && !this.run.extent.value.following) player.seek({ time: from });
    player.setSpeed(Math.abs(player.speed) * direction);
    player.play();
  }

  showPassenger(passenger: string): void {
    this.choose({ tab: 'fares', passenger, shuttle: undefined });
    this.framing.next();
  }

  /** Also moves the clock to their boarding or, failing that, their request. */
  visitPassenger(passenger: string): void {
    this.player.pause();
    this.choose({ inspecting: false });
    this.showPassenger(passenger);
    this.goToTripOf(passenger);
  }

  goToTripOf(passenger: string): void {
    const before = this.player.wanted.value;
    this.on(this.run.ask('receipt', passenger), (receipt) => {
      const time = (receipt?.boarded ?? receipt?.request)?.time;
      if (time !== undefined && this.player.wanted.value === before) this.player.seek({ time });
    });
  }

  showShuttle(shuttle: string): void {
    this.choose({ tab: 'shuttles', shuttle, passenger: undefined });
    this.framing.next();
  }

  showEvents(filter: Pick<View, 'ofPassenger' | 'ofShuttle'>): void {
    const none = { type: undefined, search: undefined, ofPassenger: undefined, ofShuttle: undefined };
    this.choose({ tab: 'events', ...none, ...filter });
  }

  close(): void {
    this.work.unsubscribe();
    this.player.pause();
  }

  /** The figures come first, and the log is verified after them. */
  private analyse(run: RunClient): void {
    const verify = (): unknown => this.on(run.ask('verification'), (step) => run.verification.next(step));
    this.on(run.ask('overview', run.followed), (step) => run.overview.next(step), verify);
  }

  /** A click or a key must show at once. */
  private keepUpWith(moment: Moment): void {
    const shown = this.moment.value;
    if (!moment.playing || !shown.playing || moment.speed !== shown.speed) this.moment.next(moment);
  }

  private get keepsToTheEnd(): boolean {
    const { following, endTime } = this.run.extent.value;
    return following && this.player.time >= endTime && !this.player.playing && !this.view.value.inspecting;
  }

  private follow(run: RunClient, growth: Observable<void>): void {
    const toTheEnd = (): void => this.player.seek({ time: Infinity });
    const grow = (following: boolean): void => {
      const { keepsToTheEnd } = this;
      run.grow(following);
      if (keepsToTheEnd) toTheEnd();
    };
    this.on(
      growth.pipe(auditTime(GROWTH_MILLISECONDS)),
      () => grow(true),
      () => grow(false),
    );
    toTheEnd();
  }
}

function restore(session: ViewSession, hash: string): void {
  const { view, position } = parseAddress(hash, session.run.header.started.calendar);
  session.player.pause();
  if (position) session.player.seek(position);
  session.view.next(view);
  if (view.passenger && !position && !view.explain) session.visitPassenger(view.passenger);
}

/** Back should undo a choice, but not each tick of the clock or each letter typed. */
const choiceIn = ({ tab, passenger, shuttle }: View): string => JSON.stringify([tab, passenger, shuttle]);

/** Starts from the address, and from then on keeps it equal to the moment and the selection. */
export function bindAddressBar(session: ViewSession): void {
  restore(session, location.hash);
  let choice = choiceIn(session.view.value);
  const write = (): void => {
    const address = formatAddress(session.view.value, session.position, session.run.header.started.calendar);
    const chosen = choiceIn(session.view.value);
    if (address !== location.hash) history[chosen === choice ? 'replaceState' : 'pushState'](null, '', address);
    choice = chosen;
  };
  session.on(fromEvent<HashChangeEvent>(window, 'hashchange'), ({ newURL }) => {
    restore(session, new URL(newURL).hash);
    choice = choiceIn(session.view.value);
    session.framing.next();
  });
  // One action can change both streams, and makes one address.
  const changes = merge(session.view, session.moment).pipe(auditTime(0));
  session.on(changes.pipe(throttleTime(WRITE_MILLISECONDS, undefined, { trailing: true })), write);
}
