import { FORMAT_VERSION, nodeIndex, seconds, shuttleId } from '@shuttles/core';
import type { DemandRow, Fact, NodeIndex, RunEvent, Seconds, FactOf } from '@shuttles/core';
import { keyedRandom, nextStep } from '@shuttles/core/internal';
import { announcedAt } from './requests.js';

export interface Opening extends Pick<FactOf<'RunStarted'>, 'settings' | 'map' | 'inputs'> {
  readonly source: 'simulation' | 'live';
  readonly demand: readonly DemandRow[];
  /** Where the first shuttles start; the rest start at random nodes. */
  readonly startNodes?: readonly NodeIndex[] | undefined;
  /** By default, when the first passenger is heard of. */
  readonly startTime?: Seconds | undefined;
}

const firstAnnouncement = (demand: readonly DemandRow[]): Seconds =>
  seconds(demand.length === 0 ? 0 : demand.reduce((first, row) => Math.min(first, announcedAt(row)), Infinity));

/** The first step of a run: its header and its fleet. */
export function openingStep({
  source,
  settings,
  map,
  inputs,
  demand,
  startNodes = [],
  startTime,
}: Opening): RunEvent[] {
  const header: Fact = {
    type: 'RunStarted',
    format: FORMAT_VERSION,
    source,
    distances: 'routed',
    settings,
    map,
    inputs,
  };
  const fleet = Array.from({ length: settings.fleet.size }, (_, index): Fact => {
    const node = startNodes[index] ?? nodeIndex(Math.floor(keyedRandom(settings.seed, 'start', index) * map.nodes));
    return { type: 'ShuttleAdded', shuttle: shuttleId(String(index + 1)), node, seats: settings.fleet.seats };
  });
  return nextStep({ seq: 0, step: 0 }, startTime ?? firstAnnouncement(demand), [header, ...fleet]);
}
