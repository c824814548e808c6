import { RoadMap, type DemandRow, type NodeIndex, type Policy, type Seconds } from '@shuttles/core';
import { satisfying } from '@shuttles/core/internal';
import type { Summary } from '@shuttles/replay';
import { createNodeFinder, createRoads } from '@shuttles/roads';
import type { PreparedRun } from '@shuttles/runner';
import { openingStep } from '@shuttles/sim/internal';
import * as t from 'io-ts';
import { headerIn } from '../facts.js';
import { AnyRow, Header, Key, Whole } from '../nats/checks.js';
import { unpackOrThrow } from '../nats/wire.js';
import { getBlob, putBlob } from '../streams/blobs.js';
import type { Store } from '../streams/store.js';

/** A job with its files already read, so that a worker opens no path that the server names. */
export const Parcel = t.type({ id: t.string, header: Header, map: Key, crowd: Key });
export type Parcel = t.TypeOf<typeof Parcel>;

const Crowd = t.intersection([
  t.type({ demand: t.readonlyArray<t.Type<DemandRow>>(AnyRow) }),
  t.partial({
    startNodes: t.readonlyArray(satisfying<NodeIndex>('a node index', Whole.is)),
    startTime: satisfying<Seconds>('a time', Number.isFinite),
  }),
]);

const AnySummary = satisfying<Summary>('a summary', t.type({ events: Whole, head: t.string }).is);

export const Outcome = t.union([
  t.type({ id: t.string, summary: AnySummary }),
  t.type({ id: t.string, failure: t.string }),
]);
export type Outcome = t.TypeOf<typeof Outcome>;

/** Puts the inputs of runs in a store, each once. */
export class Packer {
  private readonly maps = new WeakMap<RoadMap, string>();

  constructor(private readonly store: Store) {}

  async pack(id: string, run: PreparedRun): Promise<Parcel> {
    const { roadMap, demand, startNodes, startTime } = run;
    const map = this.maps.get(roadMap) ?? (await putBlob(this.store, JSON.stringify(roadMap)));
    this.maps.set(roadMap, map);
    const crowd = await putBlob(this.store, JSON.stringify({ demand, startNodes, startTime }));
    return { id, header: headerIn(openingStep({ ...run, source: 'simulation' })), map, crowd };
  }
}

/** Keeps the latest map and its routes, since jobs that share one come together. */
export class Unpacker {
  private latest: (Pick<PreparedRun, 'roadMap' | 'roads' | 'finder'> & { hash: string }) | undefined;

  constructor(private readonly store: Store) {}

  async unpack({ header: { settings, map, inputs }, map: hash, crowd }: Parcel, policy: Policy): Promise<PreparedRun> {
    if (this.latest?.hash !== hash) {
      const roadMap = unpackOrThrow(RoadMap, await getBlob(this.store, hash), 'the map');
      this.latest = { hash, roadMap, roads: createRoads(roadMap), finder: createNodeFinder(roadMap) };
    }
    const people = unpackOrThrow(Crowd, await getBlob(this.store, crowd), 'the demand');
    return { ...people, ...this.latest, settings, map, inputs, policy, warnings: [] };
  }
}
