import { AckPolicy, RetentionPolicy, type Consumer } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { RoadMap, type DemandRow, type NodeIndex, type Policy, type Seconds } from '@shuttles/core';
import { satisfying } from '@shuttles/core/internal';
import type { Summary } from '@shuttles/replay';
import { createNodeFinder, createRoads } from '@shuttles/roads';
import type { PreparedRun } from '@shuttles/runner';
import type { ListedShuttle } from '@shuttles/sim';
import { openingStep } from '@shuttles/sim/internal';
import * as t from 'io-ts';
import type { Link } from '../nats/link.js';
import { AnyFact, AnyRow, Header, headerIn, Key, pack, unpackOrThrow, Whole } from '../nats/messages.js';
import { deleteStream, ensureStream, getBlob, putBlob, type Store } from '../streams/store.js';

/** A job with its files already read, so that a worker opens no path that the server names. */
export const JobMessage = t.type({ id: t.string, header: Header, map: Key, demandBlob: Key });
export type JobMessage = t.TypeOf<typeof JobMessage>;

const AnyShuttle = satisfying<ListedShuttle>(
  'a shuttle',
  (value) => t.UnknownRecord.is(value) && AnyFact.is({ node: 0, ...value, type: 'ShuttleAdded' }),
);

const JobDemand = t.intersection([
  t.type({ demand: t.readonlyArray<t.Type<DemandRow>>(AnyRow) }),
  t.partial({
    startNodes: t.readonlyArray(satisfying<NodeIndex>('a node index', Whole.is)),
    startTime: satisfying<Seconds>('a time', Number.isFinite),
    fleet: t.readonlyArray(AnyShuttle),
  }),
]);

const AnySummary = satisfying<Summary>('a summary', t.type({ events: Whole, head: t.string }).is);

export const JobOutcome = t.union([
  t.type({ id: t.string, summary: AnySummary }),
  t.type({ id: t.string, failure: t.string }),
  t.type({ id: t.string, givenUp: t.string }),
]);
export type JobOutcome = t.TypeOf<typeof JobOutcome>;

/** Puts the inputs of runs in a store, each once. */
export class JobEncoder {
  private readonly maps = new WeakMap<RoadMap, string>();

  constructor(private readonly store: Store) {}

  async encode(id: string, run: PreparedRun): Promise<JobMessage> {
    const { roadMap, demand, startNodes, startTime, fleet } = run;
    const map = this.maps.get(roadMap) ?? (await putBlob(this.store, JSON.stringify(roadMap)));
    this.maps.set(roadMap, map);
    const demandBlob = await putBlob(this.store, JSON.stringify({ demand, startNodes, startTime, fleet }));
    return { id, header: headerIn(openingStep({ ...run, source: 'simulation' })), map, demandBlob };
  }
}

/** Keeps the latest map and its routes, since jobs that share one come together. */
export class JobDecoder {
  private latest: (Pick<PreparedRun, 'roadMap' | 'roads' | 'finder'> & { name: string }) | undefined;

  constructor(private readonly store: Store) {}

  async decode(
    { header: { settings, map, inputs, calendar }, map: hash, demandBlob }: JobMessage,
    policy: Policy,
  ): Promise<PreparedRun> {
    const name = JSON.stringify([hash, settings.network]);
    if (this.latest?.name !== name) {
      const roadMap = unpackOrThrow(RoadMap, await getBlob(this.store, hash), 'the map');
      this.latest = { name, roadMap, roads: createRoads(roadMap, settings.network), finder: createNodeFinder(roadMap) };
    }
    const people = unpackOrThrow(JobDemand, await getBlob(this.store, demandBlob), 'the demand');
    return { ...people, ...this.latest, settings, map, inputs, calendar, policy, warnings: [] };
  }
}

const CONSUMER = 'workers';

/** A JetStream work queue. A job that is neither acknowledged nor kept alive within a lease goes to another worker. */
export class JobQueue {
  readonly stream: string;
  /** Where `sweep` takes results. A worker acknowledges a job only once its result is taken. */
  readonly resultSubject: string;
  private readonly jobSubject: string;

  constructor(
    private readonly link: Link,
    id: string,
  ) {
    this.stream = `SHUTTLES_${id}_JOBS`;
    this.jobSubject = `shuttles.sweep.${id}.job`;
    this.resultSubject = `shuttles.sweep.${id}.result`;
  }

  async create(leaseSeconds: number, replicas: number | undefined): Promise<void> {
    const { link, stream } = this;
    await ensureStream(
      link,
      {
        name: stream,
        description: 'jobs of a sweep',
        subjects: [this.jobSubject],
        retention: RetentionPolicy.Workqueue,
      },
      replicas,
    );
    const consumer = {
      durable_name: CONSUMER,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(Math.round(leaseSeconds * 1000)),
      max_ack_pending: -1,
    };
    await link.retrying(() => link.manager.consumers.add(stream, consumer));
  }

  async add(job: JobMessage): Promise<void> {
    await this.link.retrying(() => this.link.jetStream.publish(this.jobSubject, pack(job), { msgID: job.id }));
  }

  /** Throws if the queue is gone, or JetStream stays silent. */
  consumer(): Promise<Consumer> {
    return this.link.retrying(() => this.link.jetStream.consumers.get(this.stream, CONSUMER));
  }

  delete(): Promise<void> {
    return deleteStream(this.link, this.stream);
  }
}
