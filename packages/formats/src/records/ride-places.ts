import { InputError, metres, nodeIndex, seconds, type NodeIndex, type RoadMap, type Roads } from '@shuttles/core';
import { groupedCount, quoted } from '@shuttles/core/internal';
import { createRoads, type Point } from '@shuttles/roads';
import { centimetres, Kerbs } from '@shuttles/roads/internal';
import { limits } from '../files/limits.js';
import {
  crsNamed,
  moveToLocalPlane,
  projectionBetween,
  sourcePlaneOf,
  WGS84,
  type Crs,
  type Transform,
} from '../maps/projection.js';
import { zoneId, type Zones } from '../maps/zones.js';
import type { Row } from '../tables/grid.js';
import { unlessFaulty } from '../tables/table.js';
import { Places } from '../trips/places.js';
import { settingName } from '../trips/trip-table.js';
import type { Obstacle } from '../trips/unroutable.js';
import { MOST_NAMED } from './recording.js';
import type { RideTable } from './ride-columns.js';

type EndName = 'origin' | 'destination';
const ENDS = ['origin', 'destination'] as const;

/** One end of a ride: its node, where the rider stands, and its zone. */
export interface RideEnd extends Point {
  readonly node: NodeIndex;
  readonly zone?: string | undefined;
}

/** The map of a record, and the ways between its places. Without roads, those are straight lines. */
export interface Ground {
  readonly map: RoadMap;
  readonly routes: Pick<Roads, 'metres' | 'seconds' | 'path'>;
  readonly warnings: readonly string[];
}

/** Finds the places of a table's rides. `ground` is for after the last row. */
export interface RidePlaces {
  endOf(row: Row, end: EndName): RideEnd | Obstacle;
  /** Whether a node is where the vehicle really was, and not the middle of a zone or a place with only a name. */
  isExact(node: NodeIndex): boolean;
  ground(): Ground;
}

interface RideEndColumns {
  readonly name: number | undefined;
  readonly link: number | undefined;
  readonly zone: number | undefined;
  readonly degrees: readonly [lon: number, lat: number] | undefined;
  readonly projected: readonly [x: number, y: number] | undefined;
}

function columnsOf({ find, need, settings, table }: RideTable, end: EndName): RideEndColumns {
  const pair = (x: 'lon' | 'x', y: 'lat' | 'y'): [number, number] | undefined =>
    (find(`${end}_${x}`) ?? find(`${end}_${y}`)) === undefined ? undefined : [need(`${end}_${x}`), need(`${end}_${y}`)];
  const [name, link, zone] = [find(end), find(`${end}_link`), find(`${end}_zone`)];
  const degrees = pair('lon', 'lat');
  if (settings.swapCoordinates) degrees?.reverse();
  const projected = degrees ? undefined : pair('x', 'y');
  const isLeftOut = settings.columns?.[end] === '';
  if (isLeftOut || (name ?? link ?? zone ?? degrees ?? projected) !== undefined)
    return { name, link, zone, degrees, projected };
  const setting = settingName(settings, `columns.${end}`);
  const remedy = `Name a column ${end} or ${end}_zone, or two ${end}_lon and ${end}_lat; or give their names with ${setting} and the like. If it has no places, give an empty name.`;
  throw table.missingColumn(end, remedy);
}

function pointIn({ table }: RideTable, row: Row, columns?: readonly number[], largest?: number): Point | undefined {
  const [x, y] = columns ?? [];
  if (!table.has(row, x) || !table.has(row, y)) return undefined;
  return { x: table.number(row, x, largest), y: table.number(row, y, largest) };
}

const unmoved: Transform = (x, y) => ({ x, y });

/** Puts rides on a road map. `crs` is that of columns of x and y. */
export async function placesOnMap(
  rides: RideTable,
  map: RoadMap,
  zones: Zones | undefined,
  crs: string | undefined,
): Promise<RidePlaces> {
  const { table, settings } = rides;
  const kerbs = new Kerbs(map, settings.snap);
  const columns = { origin: columnsOf(rides, 'origin'), destination: columnsOf(rides, 'destination') };
  const all = Object.values(columns);
  const usual = all.every(({ name, degrees }) => (name ?? degrees) !== undefined);
  const places = usual ? await Places.in(rides, kerbs) : undefined;
  const byLink = map.edges.id !== undefined && all.every(({ link }) => link !== undefined);
  const project = await sourcePlaneOf(map, crs === undefined ? undefined : await crsNamed(crs, table.file), table.file);
  if (
    !usual &&
    !byLink &&
    !all.every(({ zone, projected }) => (zones && zone !== undefined) || (project && projected))
  ) {
    const remedy = "Add --zones with the zones' shapes, or --crs for x and y; or leave out --network.";
    throw table.fault(table.header, 'nothing says where on the map its places lie', remedy);
  }
  const zoneNodes = new Set<NodeIndex>();

  function near(point: Point | null | undefined, what: string): RideEnd | Obstacle {
    const kerb = point && kerbs.nearest(point.x, point.y, settings.maxSnap);
    if (point && kerb) return { node: kerb.node, x: metres(point.x), y: metres(point.y) };
    return {
      reason: 'off_map',
      detail: `the ${what} is ${point ? `over ${settings.maxSnap} m from any road` : 'not on the map'}`,
    };
  }

  function exactEnd(row: Row, end: EndName): RideEnd | Obstacle | undefined {
    const { name, link, zone, degrees, projected } = columns[end];
    const kerb = byLink ? kerbs.endOfLink(table.text(row, link)) : undefined;
    if (kerb) return kerb;
    const blank = !table.has(row, name) && !table.has(row, degrees?.[0]);
    const place = places && !(blank && table.has(row, zone)) ? places.placeOf(row, end) : undefined;
    // Beside x and y, a name may be only an address.
    if (place && !('reason' in place && project && projected)) return place;
    const point = project && pointIn(rides, row, projected);
    const notForCars = byLink ? ', whose link may be open only to --vehicle-type taxi,' : '';
    if (point) return near(project(point.x, point.y), `${end} (x ${point.x}, y ${point.y})${notForCars}`);
    return byLink ? near(undefined, `${end}, link ${quoted(table.text(row, link))},`) : place;
  }

  function endOf(row: Row, end: EndName): RideEnd | Obstacle {
    const { name, zone, degrees } = columns[end];
    const exact = exactEnd(row, end);
    const stated = table.has(row, zone) ? zoneId(table.text(row, zone)) : undefined;
    if (exact && !('reason' in exact)) return { ...exact, zone: stated ?? zones?.around(exact)?.id };
    const found = zones?.named(stated ?? zoneId(table.text(row, name)));
    if (exact && (degrees || !found)) return exact;
    const place = near(found?.point, `${end}, zone ${quoted(table.text(row, zone ?? name))},`);
    if ('reason' in place) return place;
    zoneNodes.add(place.node);
    return { ...place, zone: found?.zone.id };
  }

  function ground(): Ground {
    places?.refuseSwappedCoordinates();
    const cut = zones ? { ...kerbs.map(), zones: zones.all } : kerbs.map();
    return { map: cut, routes: createRoads(cut), warnings: [] };
  }

  return { endOf, isExact: (node) => !zoneNodes.has(node), ground };
}

/** Past this many points, near ones share a node, so that the map of millions of rides stays small. */
const MOST_EXACT_POINTS = 100_000;
const POINTS_A_DOUBLING = 25_000;
/** Of plain metres: as far as the Earth is round. */
const FARTHEST_METRES = 4e7;
const SAMPLE_POINTS = 2000;
const UNPLACED_SPACING_METRES = 1000;
/** For the time that an empty vehicle takes over a straight line: about 25 km/h. */
const AERIAL_METRES_A_SECOND = 7;
const UNKNOWN = 'unknown';

/** The nodes of a record that comes with no map: its points, its zones, and places that have only a name. */
class OwnNodes {
  private readonly nodes: RoadMap['nodes'] = { id: [], x: [], y: [] };
  private readonly byName = new Map<string, NodeIndex>();
  private readonly byCell = new Map<number, NodeIndex>();
  private readonly unplaced = new Set<number>();
  private readonly points = new Set<NodeIndex>();
  private cellMetres = 1;

  isPoint(node: NodeIndex): boolean {
    return this.points.has(node);
  }

  positionOf(node: NodeIndex): Point {
    return { x: this.nodes.x[node]!, y: this.nodes.y[node]! };
  }

  named(name: string, point: Point | undefined): NodeIndex {
    let node = this.byName.get(name);
    if (node !== undefined) return node;
    // Until their number is known, those with no position are all at 0.
    this.byName.set(name, (node = this.add(name, point ?? { x: 0, y: 0 })));
    if (point === undefined) this.unplaced.add(node);
    return node;
  }

  at(point: Point, name: () => string): NodeIndex {
    const rounded = { x: centimetres(point.x), y: centimetres(point.y) };
    let node = this.byCell.get(this.cellOf(rounded));
    if (node !== undefined) return node;
    this.byCell.set(this.cellOf(rounded), (node = this.add(name(), rounded)));
    const { size } = this.points.add(node);
    if (size >= MOST_EXACT_POINTS && size % POINTS_A_DOUBLING === 0) {
      this.cellMetres *= 2;
      this.byCell.clear();
      for (const each of this.points) this.byCell.set(this.cellOf(this.positionOf(each)), each);
    }
    return node;
  }

  ground(crs: Crs, zones: Zones | undefined): Omit<Ground, 'warnings'> {
    const { nodes, unplaced } = this;
    this.arrangeUnplaced(zones);
    const edges = { from: [], to: [], metres: [], seconds: [], bends: [] };
    const map: RoadMap = {
      ...{ format: 1, credit: zones?.credit ?? null, crs, nodes, edges },
      ...(zones && { zones: zones.all }),
      ...(unplaced.size > 0 && { unplaced: [...unplaced] }),
    };
    const length = (from: number, to: number): number =>
      unplaced.has(from) || unplaced.has(to)
        ? 0
        : Math.sqrt((nodes.x[from]! - nodes.x[to]!) ** 2 + (nodes.y[from]! - nodes.y[to]!) ** 2);
    const routes: Ground['routes'] = {
      metres: (from, to) => metres(length(from, to)),
      seconds: (from, to) => seconds(length(from, to) / AERIAL_METRES_A_SECOND),
      path: () => [],
    };
    return { map, routes };
  }

  /** On a ring, so that no ride passes over a third place: south of the other places and of all zones, if there are any. */
  private arrangeUnplaced(zones: Zones | undefined): void {
    const { nodes, unplaced } = this;
    const placed = (values: readonly number[]): Float64Array =>
      Float64Array.from(values.filter((_, node) => !unplaced.has(node))).sort();
    const [xs, ys] = [placed(nodes.x), placed(nodes.y)];
    const radius = (UNPLACED_SPACING_METRES * Math.sqrt(unplaced.size)) / 2;
    let edge = ys[Math.floor(ys.length / 1000)] ?? Infinity;
    for (const ring of zones?.all.flatMap(({ rings }) => rings) ?? []) {
      for (let at = 1; at < ring.length; at += 2) edge = Math.min(edge, ring[at]!);
    }
    const south = edge === Infinity ? 0 : edge - radius - 2 * UNPLACED_SPACING_METRES;
    [...unplaced].forEach((node, at) => {
      const angle = (2 * Math.PI * at) / unplaced.size;
      nodes.x[node] = centimetres((xs[xs.length >> 1] ?? 0) + radius * Math.cos(angle));
      nodes.y[node] = centimetres(south + radius * Math.sin(angle));
    });
  }

  private cellOf({ x, y }: Point): number {
    return Math.floor(x / this.cellMetres) * 2 ** 26 + Math.floor(y / this.cellMetres);
  }

  private add(id: string, { x, y }: Point): NodeIndex {
    this.nodes.x.push(x);
    this.nodes.y.push(y);
    return nodeIndex(this.nodes.id.push(id) - 1);
  }
}

/** Makes places of a record's own points, zones and names. A ride with no usable place begins or ends at `unknown`. */
export async function ownPlaces(
  rides: RideTable,
  zones: Zones | undefined,
  crs: string | undefined,
): Promise<RidePlaces> {
  const { table } = rides;
  const columns = { origin: columnsOf(rides, 'origin'), destination: columnsOf(rides, 'destination') };
  const inDegrees = ENDS.some((end) => columns[end].degrees);
  const source = inDegrees ? WGS84 : crs === undefined ? null : await crsNamed(crs, table.file);

  function statedPoint(row: Row, end: EndName): Point | undefined {
    const { degrees, projected } = columns[end];
    const point = inDegrees ? pointIn(rides, row, degrees, 180) : pointIn(rides, row, projected);
    if (point === undefined || source === null) return point;
    // Meters write 0 where they have no fix.
    const usable = point.x * point.y !== 0 && (!inDegrees || (Math.abs(point.x) <= 180 && Math.abs(point.y) <= 90));
    return usable ? point : undefined;
  }

  const sample: Point[] = [];
  for (const row of ENDS.some((end) => columns[end].degrees ?? columns[end].projected) ? table.rows() : [])
    if (sample.push(...ENDS.flatMap((end) => unlessFaulty(() => statedPoint(row, end)) ?? [])) >= SAMPLE_POINTS) break;
  // The middle of the sample alone sets the plane, so that no stray point can stop the import.
  const middle = sample.sort((one, other) => one.x - other.x)[sample.length >> 1];
  const plane = zones
    ? zones.crs
    : middle
      ? await moveToLocalPlane({ x: [middle.x], y: [middle.y] }, source, table.file)
      : null;
  if (middle && (source === null) !== (plane === null)) {
    const problem = 'of the places and the zones, only one is tied to the Earth';
    throw new InputError({
      file: table.file,
      problem,
      remedy: 'Add --crs for x and y, or give the zones a .prj file.',
    });
  }
  const project = source === null || plane === null ? unmoved : await projectionBetween(source, plane);
  const nodes = new OwnNodes();
  const shapeless = new Set<string>();
  let unknownEnds = 0;
  const zoneOfNode = new Map<NodeIndex, string | undefined>();

  function endOf(row: Row, end: EndName): RideEnd {
    const { name, link, zone } = columns[end];
    const stated = statedPoint(row, end);
    const point = stated && project(stated.x, stated.y);
    const text = [zone, name, link].flatMap((column) => (table.has(row, column) ? table.text(row, column) : []))[0];
    const found = text === undefined ? undefined : zones?.named(zoneId(text));
    const id = text === undefined ? undefined : (found?.zone.id ?? zoneId(text));
    if (!point || Math.hypot(point.x, point.y) > (plane === null ? FARTHEST_METRES : limits.mapSpanMetres)) {
      if (id === undefined) unknownEnds += 1;
      else if (zones && !found) shapeless.add(id);
      const node = nodes.named(id ?? UNKNOWN, found?.point);
      return { node, ...nodes.positionOf(node), zone: id };
    }
    const node = nodes.at(point, () => (inDegrees ? `${stated.y}, ${stated.x}` : `${stated.x}, ${stated.y}`));
    if (zones && !zoneOfNode.has(node)) zoneOfNode.set(node, zones.around(point)?.id);
    return { node, ...nodes.positionOf(node), zone: table.has(row, zone) ? id : zoneOfNode.get(node) };
  }

  function ground(): Ground {
    const ids = [...shapeless].slice(0, MOST_NAMED).map(quoted).join(', ');
    const warnings = [
      unknownEnds > 0 &&
        `the place is blank, 0 or out of range at ${groupedCount(unknownEnds, 'end')} of rides, and is taken as unknown.`,
      shapeless.size > 0 &&
        `there is no shape for ${groupedCount(shapeless.size, 'zone')}: ${ids}${shapeless.size > MOST_NAMED ? ' and more' : ''}.`,
    ];
    return { ...nodes.ground(plane, zones), warnings: warnings.filter((warning) => warning !== false) };
  }

  return { endOf, isExact: (node) => nodes.isPoint(node), ground };
}
