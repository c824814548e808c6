import type { Moment, Run } from '@shuttles/replay';
import { MapReader, MemorySource, unpackExcerpt, type LogExcerpt } from '@shuttles/replay/internal';
import { BehaviorSubject, lastValueFrom, map, type Observable } from 'rxjs';
import type { RunSource } from '../opening/run-source.js';
import type { LogPosition, RunExtent } from '../queries/lookups.js';
import type { OverviewProgress } from '../queries/overview.js';
import { isLookup, type QueryAnswer, type QueryArgs, type QueryName } from '../queries/protocol.js';
import type { VerificationProgress } from '../queries/scans.js';
import { sharedAnswer } from '../queries/sharing.js';
import { StateBuffer } from './state-buffer.js';

const ANSWERS_KEPT = 40;

/** What the page has of a run without asking: its first event and its map, which the wording of events needs. */
export type RunHeader = Pick<Run, 'started' | 'map' | 'nodeName' | 'placeName'>;

type Asking = <Name extends QueryName>(name: Name, ...args: QueryArgs<Name>) => Observable<QueryAnswer<Name>>;

const askingOf =
  (source: RunSource, ...runs: number[]): Asking =>
  (name, ...args) =>
    source.ask({ name, runs, args }) as Observable<QueryAnswer<typeof name>>;

/** The map is the page's own, and so is not frozen: a city's frozen columns take twice as long to draw. */
async function headerOf(ask: Asking): Promise<RunHeader> {
  const { started, mapBytes } = await lastValueFrom(ask('opening'));
  const file = new MemorySource('network.json');
  file.append(mapBytes);
  const reader = new MapReader(() => file, started.map);
  return {
    started,
    map: () => reader.map(),
    nodeName: (node) => reader.nodeName(node),
    placeName: (node) => reader.placeName(node),
  };
}

async function excerptAt(ask: Asking, position: LogPosition, shown: number): Promise<LogExcerpt & { seq: number }> {
  let excerpt: LogExcerpt | undefined;
  const unpacked = ask('excerpt', position, shown).pipe(
    map((piece) => ({ ...(excerpt = unpackExcerpt(excerpt, piece)), seq: piece.seq })),
  );
  return lastValueFrom(unpacked);
}

/** The page's view of one run, wherever its log is. */
export class RunClient {
  readonly extent: BehaviorSubject<RunExtent & { readonly following: boolean }>;
  /** Every frame of playback. */
  readonly moments: BehaviorSubject<Moment>;
  readonly overview = new BehaviorSubject<OverviewProgress>({ progress: 0, activity: [] });
  readonly verification = new BehaviorSubject<VerificationProgress>({ progress: 0 });
  readonly states: StateBuffer;
  /** Whether the log was growing when it was opened. */
  readonly followed: boolean;
  private readonly answers = new Map<string, Observable<unknown>>();

  private constructor(
    private readonly source: RunSource,
    readonly id: number,
    readonly name: string,
    readonly header: RunHeader,
    extent: RunExtent,
    start: LogExcerpt,
  ) {
    const ask = askingOf(source, id);
    this.followed = source.growth !== undefined;
    this.extent = new BehaviorSubject({ ...extent, following: this.followed });
    this.moments = new BehaviorSubject<Moment>({
      state: start.state,
      seq: 1,
      time: header.started.time,
      playing: false,
      speed: 1,
    });
    this.states = new StateBuffer(start, {
      length: () => this.extent.value.length,
      excerpt: (position, shown) => excerptAt(ask, position, shown),
      eventsIn: (from, to) => lastValueFrom(ask('eventsIn', from, to)),
    });
  }

  /** A run whose header the page already has need not send its map. */
  static async open(source: RunSource, id: number, run: { name: string; loaded?: RunHeader }): Promise<RunClient> {
    const ask = askingOf(source, id);
    const [header, extent, start] = await Promise.all([
      run.loaded ?? headerOf(ask),
      lastValueFrom(ask('extent')),
      excerptAt(ask, { seq: 1 }, 0),
    ]);
    // A damaged map is a reason not to open.
    header.map();
    return new RunClient(source, id, run.name, header, extent, start);
  }

  /** A record may name none. */
  get knowsVehicles(): boolean {
    return this.header.started.source !== 'import' || this.extent.value.shuttles > 0;
  }

  /** Recent answers are kept. While a log grows, a look-up is asked anew at each length, and a scan at its end. */
  ask<Name extends QueryName>(name: Name, ...args: QueryArgs<Name>): Observable<QueryAnswer<Name>> {
    const query = { name, runs: [this.id], args };
    const key = JSON.stringify([query, this.versionFor(name)]);
    const answers = this.answers.get(key) ?? this.source.ask(query).pipe(sharedAnswer());
    this.answers.delete(key);
    this.answers.set(key, answers);
    for (const oldest of this.answers.keys()) {
      if (this.answers.size <= ANSWERS_KEPT) break;
      this.answers.delete(oldest);
    }
    return answers as Observable<QueryAnswer<Name>>;
  }

  /** Changes when the answer to a query may have. */
  versionFor(name: QueryName): number | boolean {
    const { length, following } = this.extent.value;
    return isLookup(name) ? length : following;
  }

  /** Takes in what has been added to a followed log. */
  grow(following: boolean): void {
    askingOf(this.source, this.id)('extent').subscribe((extent) => this.extent.next({ ...extent, following }));
  }
}
