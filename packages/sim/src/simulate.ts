import {
  FORMAT_VERSION,
  initialState,
  nodeIndex,
  seconds,
  shuttleId,
  type DemandRow,
  type Fact,
  type FactOf,
  type NodeIndex,
  type Roads,
  type RunEvent,
  type Seconds,
  type Settings,
} from '@shuttles/core';
import {
  applyEvent,
  checkedNetwork,
  copyOf,
  frozenView,
  isolatePolicy,
  keyedRandom,
  nextStep,
} from '@shuttles/core/internal';
import { announcedAt } from './requests.js';
import { perform } from './task.js';
import { World, type WorldSetup } from './world.js';

/** A shuttle of a mixed fleet. Without a `node`, it starts at a random one. */
export interface ListedShuttle extends Readonly<
  Pick<FactOf<'ShuttleAdded'>, 'shuttle' | 'seats' | 'wheelchairs' | 'shifts'>
> {
  readonly node?: NodeIndex | undefined;
}

export interface Opening extends Pick<FactOf<'RunStarted'>, 'settings' | 'map' | 'inputs'> {
  readonly source: 'simulation' | 'live';
  readonly demand: readonly DemandRow[];
  readonly roads: Roads;
  /** Where the first shuttles start; the rest start at random nodes. */
  readonly startNodes?: readonly NodeIndex[] | undefined;
  /** Each shuttle by name, in place of those that the settings describe. */
  readonly fleet?: readonly ListedShuttle[] | undefined;
  /** Where the demand has dates. */
  readonly calendar?: FactOf<'RunStarted'>['calendar'];
  /** By default, when the first passenger is heard of. */
  readonly startTime?: Seconds | undefined;
}

const firstAnnouncement = (demand: readonly DemandRow[]): Seconds =>
  seconds(demand.length === 0 ? 0 : demand.reduce((first, row) => Math.min(first, announcedAt(row)), Infinity));

/** The roads choose and time the routes, so the log must say what they were built with. */
function withNetworkOf({ network }: Roads, { network: wanted, ...rest }: Settings): Settings {
  if (wanted && JSON.stringify(checkedNetwork(wanted)) !== JSON.stringify(network))
    throw new Error('The roads were built with other settings: use createRoads(map, settings.network).');
  return network ? { ...rest, network } : rest;
}

function withFleet(listed: readonly ListedShuttle[], settings: Settings): Settings {
  const seats = listed.reduce((most, shuttle) => Math.max(most, shuttle.seats), 1);
  return { ...settings, fleet: { ...settings.fleet, size: listed.length, seats } };
}

/** Where the shuttle of this number, from 0, starts if nobody says: at any node of the map as it was read. */
export const drawnStart = ({ seed }: Settings, { nodeCount, cutNodes = 0 }: Roads, number: number): NodeIndex =>
  nodeIndex(Math.floor(keyedRandom(seed, 'start', number) * (nodeCount - cutNodes)));

/** The first step of a run: its header and its fleet. */
export function openingStep({
  source,
  settings,
  map,
  inputs,
  calendar,
  demand,
  roads,
  startNodes = [],
  fleet: listed,
  startTime,
}: Opening): RunEvent[] {
  const header: Fact = {
    type: 'RunStarted',
    format: FORMAT_VERSION,
    source,
    distances: 'routed',
    settings: withNetworkOf(roads, listed ? withFleet(listed, settings) : settings),
    map,
    inputs,
    ...(calendar && { calendar }),
    ...(listed && { listedFleet: true }),
  };
  const { size, seats, wheelchairs } = settings.fleet;
  const alike = (_: unknown, index: number): ListedShuttle => ({
    shuttle: shuttleId(String(index + 1)),
    seats,
    wheelchairs,
  });
  const fleet = (listed ?? Array.from({ length: size }, alike)).map((one, index): Fact => {
    return {
      type: 'ShuttleAdded',
      shuttle: one.shuttle,
      node: one.node ?? startNodes[index] ?? drawnStart(settings, roads, index),
      seats: one.seats,
      ...(one.wheelchairs ? { wheelchairs: one.wheelchairs } : {}),
      ...(one.shifts && { shifts: one.shifts }),
    };
  });
  return nextStep({ seq: 0, step: 0 }, startTime ?? firstAnnouncement(demand), [header, ...fleet]);
}

export type Simulation = Omit<Opening, 'source'> & Pick<WorldSetup, 'finder' | 'policy'>;

/** The rest of a run, a step at a time, from the state after any whole step. */
export function* resume(setup: WorldSetup): Generator<RunEvent[], void> {
  const world = new World(setup);
  for (let task = world.next(); task !== null; task = world.next()) {
    const step = world.record(perform(world.rules, task));
    if (step.length > 0) yield step;
  }
}

function* stepsOf(simulation: Simulation): Generator<RunEvent[], void> {
  const opening = openingStep({ ...simulation, source: 'simulation' });
  const state = initialState();
  for (const event of opening) applyEvent(state, event);
  yield opening;
  yield* resume({ ...simulation, state });
}

/** `simulate` for the product itself, which only reads the events: they share parts with the run's state. */
export function simulateShared({ roads, finder, policy, ...rest }: Simulation): Generator<RunEvent[], void> {
  const { settings, map, inputs, calendar, demand, startNodes, fleet, startTime } = rest;
  const data = copyOf({ settings, map, inputs, calendar, demand, startNodes, fleet, startTime });
  return stepsOf({ ...data, roads, finder, policy: isolatePolicy(policy) });
}

function* copiesOf(steps: Iterable<RunEvent[]>): Generator<RunEvent[], void> {
  for (const step of steps) yield copyOf(step);
}

/**
 * A whole run, a step at a time. The same input gives the same events.
 * The input is taken as it is at this call, and the events are the caller's own: changing either alters nothing.
 */
export function simulate(simulation: Simulation): Generator<RunEvent[], void> {
  const { roads, finder } = simulation;
  return copiesOf(simulateShared({ ...simulation, roads: frozenView(roads), finder: frozenView(finder) }));
}
