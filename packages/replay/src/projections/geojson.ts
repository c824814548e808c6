import type { EventOf, LoggedEvent, RoadMap } from '@shuttles/core';
import { formatTime } from '@shuttles/core/internal';
import type { OperatorFunction } from 'rxjs';
import { fold } from '../streams/read-model.js';
import { edgeLine } from '../time-travel/shuttle-geometry.js';
import type { Projection } from './projection.js';
import { typedTables } from './tables.js';

/** A way between two nodes. With no edges, it is a straight line. */
interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly edges: readonly number[];
}

/** A shuttle's driving from one stop to the next, or one drive with no stop in view. */
interface DrivenLeg {
  readonly shuttle: string;
  readonly purpose: EventOf<'ShuttleDeparted'>['purpose'];
  readonly departed: number;
  readonly stretches: Stretch[];
  arrived: number;
  millimetres: number;
  seq: number;
  priced?: Pick<EventOf<'LegCompleted'>, 'riders' | 'costMicros'>;
}

/** Where a run's shuttles drove, and where each passenger rode or wanted to. */
export class DrivenRoutes {
  readonly legs: DrivenLeg[] = [];
  readonly wanted = new Map<string, Stretch>();
  readonly ridden = new Map<string, Stretch[]>();
  private readonly drives = new Map<string, EventOf<'ShuttleDeparted'>>();
  private readonly openLegs = new Map<string, DrivenLeg>();

  add(event: LoggedEvent): this {
    if (event.type === 'RideRequested') {
      this.wanted.set(event.passenger, { from: event.origin, to: event.destination, edges: [] });
    } else if (event.type === 'RideStarted') {
      const wanted = this.wanted.get(event.passenger);
      if (wanted && event.edges.length > 0) this.ridden.set(event.passenger, [{ ...wanted, edges: event.edges }]);
    } else if (event.type === 'ShuttleDeparted') this.drives.set(event.shuttle, event);
    else if (event.type === 'DriveShortened') {
      const drive = this.drives.get(event.shuttle);
      if (drive) this.drives.set(event.shuttle, { ...drive, edges: drive.edges.slice(0, event.edgeCount) });
    } else if (event.type === 'ShuttleArrived') this.arrive(event);
    else if (event.type === 'LegCompleted') this.completeLeg(event);
    return this;
  }

  private arrive({ shuttle, node, metres, time, seq }: EventOf<'ShuttleArrived'>): void {
    const drive = this.drives.get(shuttle);
    if (drive === undefined) return;
    const { purpose, from, edges } = drive;
    let leg = this.openLegs.get(shuttle);
    if (leg?.purpose !== purpose || (purpose !== 'plan' && purpose !== 'recorded')) {
      leg = { shuttle, purpose, departed: drive.time, stretches: [], arrived: time, millimetres: 0, seq };
      this.openLegs.set(shuttle, leg);
      this.legs.push(leg);
    }
    leg.stretches.push({ from, to: node, edges });
    leg.millimetres += Math.round(metres * 1000);
    leg.arrived = time;
    leg.seq = seq;
  }

  private completeLeg({ shuttle, riders, costMicros, seq }: EventOf<'LegCompleted'>): void {
    const leg = this.openLegs.get(shuttle);
    if (leg === undefined) return;
    this.openLegs.delete(shuttle);
    leg.priced = { riders, costMicros };
    leg.seq = seq;
    for (const id of riders) this.ridden.set(id, [...(this.ridden.get(id) ?? []), ...leg.stretches]);
  }
}

export const toRoutes = (): OperatorFunction<readonly LoggedEvent[], DrivenRoutes[]> =>
  fold<DrivenRoutes, DrivenRoutes>({
    initial: () => new DrivenRoutes(),
    evolve: (routes, event) => routes.add(event),
    finish: (routes, emit) => emit(routes),
  });

/** Takes a point of the map's plane to WGS 84 longitude (x) and latitude (y). */
type ToDegrees = (x: number, y: number) => { readonly x: number; readonly y: number } | null;

/** Makes the function that gives a way as a GeoJSON geometry: null where the map does not know a place on it. */
function drawingOn(map: RoadMap, toDegrees: ToDegrees): (stretches: readonly Stretch[]) => string {
  const unplaced = new Set(map.unplaced);
  const position = (x = NaN, y = NaN): string | null => {
    const point = toDegrees(x, y);
    return point && `[${Number(point.x.toFixed(6))},${Number(point.y.toFixed(6))}]`;
  };
  const nodes: (string | null)[] = [];
  const edges: (string | null)[][] = [];
  const atNode = (node: number): string | null =>
    unplaced.has(node) ? null : (nodes[node] ??= position(map.nodes.x[node], map.nodes.y[node]));
  const alongEdge = (edge: number): (string | null)[] =>
    (edges[edge] ??= edgeLine(map, edge).flatMap((x, at, line) => (at % 2 === 0 ? [position(x, line[at + 1])] : [])));
  return (stretches) => {
    const all = stretches.flatMap(({ from, to, edges }) =>
      edges.length === 0 ? [atNode(from), atNode(to)] : edges.flatMap(alongEdge),
    );
    if (all.length === 0 || all.includes(null)) return 'null';
    const line = all.filter((point, at) => point !== all[at - 1]);
    return `{"type":"LineString","coordinates":[${line.length === 1 ? [...line, ...line] : line}]}`;
  };
}

const LONGEST_PIECE = 1 << 20;

/** One feature a line. */
function* collection<Item>(items: Iterable<Item>, describe: (item: Item) => [object, string]): Generator<string> {
  let piece = '{"type":"FeatureCollection","features":[';
  let separator = '\n';
  for (const item of items) {
    const [properties, geometry] = describe(item);
    piece += `${separator}{"type":"Feature","properties":${JSON.stringify(properties)},"geometry":${geometry}}`;
    separator = ',\n';
    if (piece.length < LONGEST_PIECE) continue;
    yield piece;
    piece = '';
  }
  yield `${piece}\n]}\n`;
}

const followsRoads = (stretches: readonly Stretch[]): boolean =>
  stretches.some(({ edges }) => edges.length > 0) &&
  stretches.every(({ from, to, edges }) => edges.length > 0 || from === to);

/** The text of rides.geojson and legs.geojson, in pieces. docs/outputs.md defines their properties. */
export function geoJsonPieces(
  projection: Projection,
  routes: DrivenRoutes,
  map: RoadMap,
  toDegrees: ToDegrees,
): Record<'rides.geojson' | 'legs.geojson', Iterable<string>> {
  const { calendar } = projection;
  const { columns, rows } = typedTables(projection).passengers;
  const draw = drawingOn(map, toDegrees);
  const local = (time: number | null): string | null => (time === null ? null : formatTime(time, calendar));
  return {
    'rides.geojson': collection(rows, (trip) => {
      const wanted = routes.wanted.get(trip.id);
      const stretches = routes.ridden.get(trip.id) ?? (wanted ? [wanted] : []);
      const properties = {
        ...Object.fromEntries(columns.map(({ name, valueOf }) => [name, valueOf(trip)])),
        ...(calendar && { start_time: local(trip.boarded ?? trip.appeared), end_time: local(trip.alighted) }),
        on_roads: followsRoads(stretches),
      };
      return [properties, draw(stretches)];
    }),
    'legs.geojson': collection(routes.legs, ({ shuttle, purpose, departed, arrived, stretches, priced, ...leg }) => {
      const properties = {
        shuttle,
        purpose,
        departed_s: departed,
        arrived_s: arrived,
        length_m: leg.millimetres / 1000,
        riders: priced?.riders.length ?? 0,
        rider_ids: priced?.riders.join(', ') ?? '',
        cost: (priced?.costMicros ?? 0) / 1e6,
        seq: leg.seq,
        ...(calendar && { start_time: local(departed), end_time: local(arrived) }),
        on_roads: followsRoads(stretches),
      };
      return [properties, draw(stretches)];
    }),
  };
}
