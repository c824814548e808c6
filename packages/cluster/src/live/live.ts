import { basename, resolve } from 'node:path';
import { formatClock, InputError } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import type { Summary } from '@shuttles/replay';
import type { Destination, PreparedRun, WatchOptions } from '@shuttles/runner';
import { demandDefaults, GrowingRun } from '@shuttles/runner/internal';
import { World } from '@shuttles/sim/internal';
import { Kerbs } from '@shuttles/roads/internal';
import type { HailRules } from '../hails/hail-request.js';
import { HailService } from '../hails/hail-service.js';
import { Link } from '../nats/link.js';
import { runSubject } from '../nats/subjects.js';
import { callFor, Roster, type ClusterOptions } from '../roster.js';
import { discard, putBlob, Store } from '../streams/store.js';
import { Clock, type Pace } from './clock.js';
import { identify, unfinishedRunIn, type Identity } from './identity.js';
import { LiveRecorder } from './recording.js';
import { RemoteFleet } from './remote-fleet.js';

export interface LiveOptions extends Destination, ClusterOptions, WatchOptions {
  /** Seconds of the run in each second. 1 by default. */
  readonly speed?: number | undefined;
  /** The run's name in subjects. By default, its folder's. */
  readonly name?: string | undefined;
  /** Take hails from other programs, and do not end until one of them closes the run. */
  readonly open?: boolean | undefined;
  /** How hails are put on the map, and how long they wait. By default, as in a scenario, and by node id only. */
  readonly hails?:
    | (Partial<Pick<HailRules, 'plane' | 'maxSnap' | 'patience'>> & { readonly snap?: 'street' | 'node' | undefined })
    | undefined;
  /** The clock starts once there are so many. 1 by default. */
  readonly workers?: number | undefined;
  /** Leave the run's stream on the server when the run has finished. */
  readonly keepStream?: boolean | undefined;
}

export interface LiveResult {
  readonly summary: Summary;
  readonly pace: Pace;
}

const PROGRESS_MILLISECONDS = 100;

/** One start of `live`: from finding workers to the run's last event, or to a stop. */
class LiveRun {
  private readonly store: Store;
  private readonly name: string;
  private readonly report: (news: string) => void;

  constructor(
    private readonly link: Link,
    private readonly run: PreparedRun,
    private readonly identity: Identity,
    private readonly folder: GrowingRun,
    private readonly options: LiveOptions,
  ) {
    this.store = new Store(link, identity.id);
    this.name = options.name ?? basename(resolve(options.out));
    this.report = options.onNews ?? (() => {});
  }

  async serve(): Promise<LiveResult> {
    const { link, folder, options } = this;
    await this.refuseNameInUse();
    const roster = await this.findWorkers();
    const stop = (): void => link.abandon(options.signal?.reason);
    options.signal?.addEventListener('abort', stop);
    let pace: Pace;
    try {
      options.signal?.throwIfAborted();
      if (!this.identity.resumed) await this.clearEarlierStream();
      pace = await this.runClock(roster);
    } finally {
      options.signal?.removeEventListener('abort', stop);
      roster.close();
    }
    const summary = await folder.finish();
    if (!options.keepStream) await discard(this.store, this.report);
    return { summary, pace };
  }

  /** Two runs of one name would both take every hail. */
  private async refuseNameInUse(): Promise<void> {
    const request = this.link.nats.request(runSubject(this.name, 'status'), undefined, { timeout: 1000 });
    if ((await request.catch(() => null)) === null) return;
    const problem = `a live run named "${this.name}" is under way on this server.`;
    throw new InputError({ problem, remedy: 'Stop it first, or give this one another name with --name.' });
  }

  /** Comes before anything is written, so that a run with no workers leaves nothing behind. */
  private async findWorkers(): Promise<Roster> {
    const { store, name, identity, options } = this;
    const { id, header } = identity;
    await store.create(options.replicas, `live run ${name}`);
    let roster: Roster | undefined;
    try {
      const map = await putBlob(store, JSON.stringify(this.run.roadMap));
      roster = new Roster(this.link, { ...callFor(id, name, options), work: 'run', header, map }, this.report);
      await roster.waitForWorkers(options.workers, options.signal);
      return roster;
    } catch (error) {
      roster?.close();
      if (!identity.resumed) await discard(store, this.report);
      throw error;
    }
  }

  private async clearEarlierStream(): Promise<void> {
    const earlier = await unfinishedRunIn(this.options.out).catch(() => null);
    if (earlier !== null) await discard(new Store(this.link, earlier.id), this.report);
  }

  private async runClock(roster: Roster): Promise<Pace> {
    const { link, run, identity, folder, name, options } = this;
    const { speed = 1, open = false } = options;
    const writer = identity.resumed ? folder.resume() : folder.begin(run.roadMap, identity.opening);
    const rules = {
      kerbs: new Kerbs(run.roadMap, options.hails?.snap),
      plane: null,
      ...demandDefaults,
      ...options.hails,
    };
    const hails = new HailService(link, {
      name,
      open,
      currency: run.settings.tariff.currency,
      rules,
      demand: run.demand,
    });
    const recording = await LiveRecorder.takeOver(this.store, { path: folder.path, writer }, (event) =>
      hails.observe(event),
    );
    const { state } = recording;
    const world = new World({ ...run, state, demand: hails.demandToCome, open });
    const clock = new Clock(
      { world, fleet: new RemoteFleet(link, roster, recording), recording, roster, hails },
      speed,
    );
    hails.listen(() => ({ time: clock.time, speed, open: hails.isOpen, events: state.seq, workers: roster.size }));
    await link.retrying(() => link.nats.flush());
    this.report(`Run ${name} ${identity.resumed ? 'carries on from' : 'starts at'} ${formatClock(state.time)}.`);

    let nextReport = 0;
    return clock.runToTheEnd(() => {
      if (performance.now() < nextReport) return;
      nextReport = performance.now() + PROGRESS_MILLISECONDS;
      const tripsEnded = state.totals.passengers - state.passengers.size;
      options.onProgress?.({ events: state.seq, time: clock.time, tripsEnded, trips: hails.trips });
    });
  }
}

function withHowToResume(error: unknown, folder: GrowingRun, { out, signal }: LiveOptions): unknown {
  if (error instanceof InputError || folder.events === 0) return error;
  const advice = `${out} holds the ${folder.events} events recorded. The same command, without --force, carries on.`;
  return Object.assign(
    new Error(`${messageOf(error)}\n${advice}`, { cause: error }),
    signal?.aborted && { name: 'AbortError' },
  );
}

/** Runs a scenario with its shuttles on workers, and records it. If `out` holds its beginning, it carries on from there. */
export async function runLive(run: PreparedRun, options: LiveOptions): Promise<LiveResult> {
  const identity = await identify(run, options);
  const folder = new GrowingRun({ out: options.out, force: options.force || identity.resumed });
  try {
    const link = await Link.open(options.nats);
    try {
      return await new LiveRun(link, run, identity, folder, options).serve();
    } finally {
      await link.close();
    }
  } catch (error) {
    throw withHowToResume(error, folder, options);
  } finally {
    folder.release();
  }
}
