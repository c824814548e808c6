import {
  InputError,
  metres,
  nodeIndex,
  passengerId,
  seconds,
  shuttleId,
  type NodeIndex,
  type PassengerId,
  type RoadMap,
} from '@shuttles/core';
import { groupedCount, quoted } from '@shuttles/core/internal';
import { Kerbs } from '@shuttles/roads/internal';
import { rounded } from '../maps/finish-map.js';
import { roadsOfSumo } from '../maps/graphs/sumo-network.js';
import type { MapOptions } from '../maps/map-options.js';
import { newNotes } from '../maps/map-report.js';
import { unroutableWarnings } from '../trips/unroutable.js';
import {
  recordingOf,
  servedTimes,
  type RecordedRow,
  type RecordedStop,
  type RecordedTask,
  type Recording,
} from './recording.js';
import { dayOf, SumoWays, type Halt, type LanePoint } from './sumo-drives.js';
import { readSumoOutputs, xmlFilesIn, type SumoOutputs, type SumoRide } from './sumo-outputs.js';

type NetworkRequest = { readonly file?: string | undefined } & MapOptions;

export const isSumoFolder = async (folder: string): Promise<boolean> =>
  (await xmlFilesIn(folder))('tripinfos', 'stops', 'routes').length > 0;

async function networkIn(folder: string): Promise<string> {
  const [file, ...others] = (await xmlFilesIn(folder))('net');
  if (file !== undefined && others.length === 0) return file;
  const problem = `the folder holds ${file ? 'several SUMO networks' : 'no SUMO network'}`;
  throw new InputError({ file: folder, problem, remedy: 'Add --network with the .net.xml that SUMO ran on.' });
}

/** The roads for taxis or, if these used others too, every road. */
async function waysFor({ rides, taxis }: SumoOutputs, file: string, options: MapOptions): Promise<SumoWays> {
  const places = [
    ...taxis.flatMap(({ start = {}, route, stops }) => [start, ...route, ...stops]),
    ...rides.flatMap(({ from, to, pickup }) => (pickup === undefined ? [] : [from, to])),
  ].filter(({ link }) => link);
  let missing: string | undefined;
  for (const everyRoad of [false, true]) {
    const ways = new SumoWays(
      await roadsOfSumo(file, { ...options, vehicle: options.vehicle ?? 'taxi' }, newNotes(), everyRoad),
    );
    missing = places.find((place) => ways.pointOf(place) === undefined)?.link;
    if (missing === undefined) return ways;
  }
  const problem = `the network has no edge ${quoted(missing ?? '')}, which the outputs name`;
  throw new InputError({ file, problem, remedy: 'Give the .net.xml that SUMO ran on with --network.' });
}

/** The whole network, since taxis may start or end at its fringe, cut where they stopped. */
class CutMap {
  private readonly kerbs: Kerbs;
  private readonly unknown: NodeIndex;
  private pieces: Kerbs | undefined;

  constructor(whole: RoadMap, hasUnknown: boolean) {
    const { id, x, y } = whole.nodes;
    this.unknown = nodeIndex(id.length);
    const nodes = { id: [...id, 'unknown'], x: [...x, x[0] ?? 0], y: [...y, y[0] ?? 0] };
    this.kerbs = new Kerbs(hasUnknown ? { ...whole, nodes, unplaced: [this.unknown] } : whole);
  }

  nodeAt(point: LanePoint | undefined): NodeIndex {
    return point ? this.kerbs.onLink(this.kerbs.original.edges.id![point.edge]!, point.position)!.node : this.unknown;
  }

  /** This and `edgesOf` are for after the last `nodeAt`. */
  get map(): RoadMap {
    return this.kerbs.map();
  }

  edgesOf(way: readonly number[], from: NodeIndex, to: NodeIndex): number[] {
    const { edges } = this.map;
    const pieces = (this.pieces ??= new Kerbs(this.map));
    return way.flatMap((edge, i) => {
      const all = pieces.piecesOfLink(edges.id![edge]!);
      const first = i === 0 ? all.findIndex((piece) => edges.from[piece] === from) : 0;
      const end = i === way.length - 1 ? all.findIndex((piece) => edges.to[piece] === to) + 1 : all.length;
      return first < 0 ? [] : all.slice(first, end);
    });
  }
}

interface PlacedHalt extends Halt {
  readonly node: NodeIndex;
}

function stopsAt({ node, calls }: PlacedHalt): RecordedTask[] {
  const stops: (RecordedStop & Record<'alighting' | 'boarding', PassengerId[]>)[] = [];
  for (const { ride, boards, time: when } of calls) {
    const [time, last] = [seconds(when), stops.at(-1)];
    if (last?.time !== time || (!boards && last.boarding.length > 0))
      stops.push({ kind: 'stop', node, time, readyAt: time, alighting: [], boarding: [] });
    stops.at(-1)![boards ? 'boarding' : 'alighting'].push(passengerId(ride.passenger));
  }
  return stops;
}

function tasksOf(halts: readonly PlacedHalt[], cut: CutMap, ways: SumoWays): RecordedTask[] {
  const tasks: RecordedTask[] = [];
  // No drive may end after the next call.
  const arrivals = halts.map(({ started, calls }) => Math.min(started, calls[0]?.time ?? Infinity));
  for (let i = arrivals.length - 2; i >= 0; i--) arrivals[i] = Math.min(arrivals[i]!, arrivals[i + 1]!);
  let [now, aboard, driven] = [0, 0, 0];
  halts.forEach((halt, i) => {
    const last = halts[i - 1];
    // Rounding the sum keeps each ride's length exact.
    const length = metres(metres(driven + halt.metres) - metres(driven));
    driven += halt.metres;
    if (last && (length > 0 || last.node !== halt.node)) {
      const arrives = Math.max(now, arrivals[i]!);
      // With no word of when it left, an empty taxi leaves just in time.
      const waits = !last.isTimed && aboard === 0 && halt.calls.length > 0;
      const leaves =
        waits && last.point && halt.point ? arrives - ways.seconds(halt.way, last.point, halt.point) : last.ended;
      const times = { departs: seconds(Math.max(now, Math.min(leaves, arrives))), arrives: seconds(arrives) };
      const [from, to] = [last.node, halt.node];
      tasks.push({ kind: 'drive', from, to, ...times, metres: length, edges: cut.edgesOf(halt.way, from, to) });
      now = arrives;
    }
    tasks.push(...stopsAt(halt));
    now = Math.max(now, halt.calls.at(-1)?.time ?? 0);
    for (const { boards } of halt.calls) aboard += boards ? 1 : -1;
  });
  return tasks;
}

interface LaneEnd {
  readonly point: LanePoint | undefined;
  readonly node: NodeIndex;
}

function rowOf(
  ride: SumoRide,
  row: number,
  [from, to]: readonly [LaneEnd, LaneEnd],
  map: RoadMap,
  ways: SumoWays,
): RecordedRow {
  const { passenger, person, line, appears = 0, pickup, dropoff, waited } = ride;
  const who = {
    passenger: passengerId(passenger),
    row,
    party: 1,
    appears: seconds(appears),
    ...(person !== passenger && { person }),
  };
  const length = dropoff === undefined || ride.metres === undefined ? null : metres(ride.metres);
  const record = { line, chargeMicros: null, metres: length, cells: [] };
  if (ride.appears === undefined)
    return { ...who, reason: 'not_begun', detail: 'the run ended before they asked for this ride', record };
  const [start, end] = [from.point, to.point];
  const way = start && end && ways.between(start, end);
  const direct = (measure: 'metres' | 'seconds'): number =>
    start && end && way ? ways[measure](way, start, end) : (ride[measure] ?? 0);
  return {
    ...who,
    ...{ origin: from.node, destination: to.node, x: map.nodes.x[from.node]!, y: map.nodes.y[from.node]! },
    ...servedTimes(seconds(pickup ?? 0)),
    ...(pickup === undefined && { givesUp: seconds(appears + waited) }),
    directMetres: metres(Math.min(direct('metres'), length ?? Infinity)),
    directSeconds: seconds(direct('seconds')),
    record,
  };
}

/** Reads a folder of SUMO's outputs, on the network that is named or that lies in it. */
export async function readSumoResults(folder: string, network: NetworkRequest): Promise<Recording> {
  const outputs = await readSumoOutputs(folder);
  const { rides, taxis } = outputs;
  const ways = await waysFor(outputs, network.file ?? (await networkIn(folder)), network);
  const ridesIn = new Map(taxis.map(({ id }) => [id, [] as SumoRide[]]));
  for (const ride of rides) if (ride.vehicle !== undefined) ridesIn.get(ride.vehicle)!.push(ride);
  const days = taxis.map((taxi) => dayOf(taxi, ridesIn.get(taxi.id)!, ways));

  const points = new Map(rides.map((ride) => [ride, [ways.pointOf(ride.from), ways.pointOf(ride.to)]]));
  for (const { point, calls } of days.flat())
    for (const { ride, boards } of calls) points.get(ride)![boards ? 0 : 1] = point;
  const unplaced = rides.filter((ride) => ride.appears !== undefined && points.get(ride)!.includes(undefined)).length;
  const cut = new CutMap(rounded(ways.network.map, network), unplaced > 0 || days.flat().some(({ point }) => !point));
  // A later cut may lie nearer to a point than the node that it was given, so each is asked for once.
  const nodes = new Map<LanePoint | undefined, NodeIndex>();
  const nodeAt = (point: LanePoint | undefined): NodeIndex =>
    nodes.get(point) ?? nodes.set(point, cut.nodeAt(point)).get(point)!;
  const placed = days.map((halts) => halts.map((halt) => ({ ...halt, node: nodeAt(halt.point) })));
  const ends = rides.map(
    (ride) => points.get(ride)!.map((point) => ({ point, node: nodeAt(point) })) as [LaneEnd, LaneEnd],
  );

  const first = rides.reduce((earliest, { appears = Infinity }) => Math.min(earliest, appears), Infinity);
  const rows = rides
    .map((ride, row) => rowOf(ride, row, ends[row]!, cut.map, ways))
    .map((row) => ('reason' in row && first < Infinity ? { ...row, appears: seconds(first) } : row));
  const vehicles = placed.map((halts, i) => ({
    id: shuttleId(taxis[i]!.id),
    start: halts[0]!.node,
    tasks: tasksOf(halts, cut, ways),
  }));
  const routeless = days.filter((halts) => halts.some(({ isGuessed }) => isGuessed)).length;
  const warnings = [
    routeless > 0 &&
      `No route leads to every stop of ${groupedCount(routeless, 'taxi')}, so shortest ways are drawn, with SUMO's lengths. Set --vehroute-output and --vehroute-output.write-unfinished in SUMO.`,
    unplaced > 0 &&
      `No file says where on the roads ${groupedCount(unplaced, 'ride')} began or ended. Set --vehroute-output in SUMO, or put its route file in the folder.`,
  ];
  return recordingOf({
    ...{ inputs: { format: 'sumo' }, map: cut.map, distances: 'recorded', rows, vehicles },
    record: { rows: rows.length, chargeMicros: null, requestTimes: true, columns: [] },
    warnings: [
      ...outputs.warnings,
      ...warnings.filter((warning) => warning !== false),
      ...unroutableWarnings(folder, rows),
    ],
  });
}
