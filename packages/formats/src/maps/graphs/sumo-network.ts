import type { RoadMap } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import { readXml, type XmlElement } from '../../files/xml.js';
import { checkPointCount } from '../map-faults.js';
import type { MapOptions } from '../map-options.js';
import { OSM_CREDIT, type DraftMap, type MapNotes } from '../map-report.js';
import { crsNamed, moveToLocalPlane, type Crs } from '../projection.js';
import { kmhByLanes } from '../tags/road-tags.js';
import { LinkGraph } from './link-graph.js';

interface LengthAndTime {
  readonly metres: number;
  readonly seconds: number;
}

interface Lane extends LengthAndTime {
  readonly isOpen: boolean;
}

/** The way across a junction from one edge to the next. It has no length in a network without internal lanes. */
interface Crossing extends LengthAndTime {
  readonly turnsAbout: boolean;
}

/** A network as SUMO drives it. Both lists go by the map's edges. */
export interface SumoNetwork extends DraftMap {
  readonly laneMetres: readonly number[];
  /** By the next edge. */
  readonly crossings: readonly ReadonlyMap<number, Crossing>[];
}

const VEHICLE_CLASSES = { car: 'passenger', taxi: 'taxi', bus: 'bus' };

/** With no list, every class may pass; `allow` overrules `disallow`. */
function admits({ attributes: { allow, disallow } }: XmlElement, vehicleClass: string): boolean {
  const names = (list: string): boolean => list.split(/\s+/).some((name) => name === vehicleClass || name === 'all');
  return allow ? names(allow) : !names(disallow ?? '');
}

export const edgeOfLane = (lane: string): string => lane.replace(/_\d+$/, '');

/** An attribute such as "1.5,2 3,4,0.5", as x, y, x, y… without heights. */
export function pointsIn(element: XmlElement, attribute: string): number[] {
  const text = element.attributes[attribute]?.trim();
  const points = text ? text.split(/\s+/).flatMap((point) => [0, 1].map((i) => Number(point.split(',')[i]))) : [];
  if (points.every(Number.isFinite)) return points;
  throw element.fault(`the ${attribute} of <${element.name}>, ${quoted(text ?? '')}, is not a list of points`);
}

/** The PROJ string of a plane that is moved by an offset, as netconvert moves a network to the origin. */
function shifted(definition: string, [east = 0, north = 0]: readonly number[]): string | undefined {
  const zone = /\+proj=utm\b.*\+zone=(\d+)/.exec(definition)?.[1];
  const south = /\+south\b/.test(definition) ? 10_000_000 : 0;
  const utm = `+proj=tmerc +lat_0=0 +lon_0=${6 * Number(zone) - 183} +k=0.9996 +x_0=500000 +y_0=${south}`;
  const whole = zone ? definition.replace(/\+(zone=\d+|south)\s*/g, '').replace('+proj=utm', utm) : definition;
  if (!/\+proj=(?!l(ong|at))/.test(whole) || /\+units=(?!m\b)/.test(whole)) return undefined;
  const origin = (key: string): number => Number(new RegExp(`\\+${key}=(\\S+)`).exec(whole)?.[1] ?? 0);
  return `${whole.replace(/\s*\+[xy]_0=\S+/g, '')} +x_0=${origin('x_0') + east} +y_0=${origin('y_0') + north}`;
}

/** Moves nodes and bends, in place, from SUMO's plane into the map's. */
async function project(
  { nodes, edges }: Pick<RoadMap, 'nodes' | 'edges'>,
  offset: number[],
  crs: Crs,
  file: string,
): Promise<Crs> {
  if (crs === null) return null;
  const [east = 0, north = 0] = offset;
  const bends = edges.bends.flat();
  const x = nodes.x.concat(bends.filter((_, i) => i % 2 === 0)).map((value) => value - east);
  const y = nodes.y.concat(bends.filter((_, i) => i % 2 === 1)).map((value) => value - north);
  const plane = await moveToLocalPlane({ x, y }, crs, file);
  let next = nodes.id.length;
  [nodes.x, nodes.y] = [x.slice(0, next), y.slice(0, next)];
  for (const points of edges.bends)
    for (let i = 0; i < points.length; i += 2, next++) [points[i], points[i + 1]] = [x[next]!, y[next]!];
  return plane;
}

/** An edge's shape may begin and end on its junctions, which are no bends. */
function trimShapes({ nodes: { x, y }, edges: { from, to, bends } }: Pick<RoadMap, 'nodes' | 'edges'>): void {
  const isAt = (points: number[], node: number): boolean => points[0] === x[node] && points[1] === y[node];
  bends.forEach((points, edge) => {
    if (isAt(points.slice(-2), to[edge]!)) points.length -= 2;
    if (isAt(points, from[edge]!)) points.splice(0, 2);
  });
}

/** A junction is one point of the map, so each edge takes on the mean of its ways across the next. */
function addCrossings({ metres, seconds }: RoadMap['edges'], crossings: SumoNetwork['crossings']): void {
  crossings.forEach((byNext, edge) => {
    const all = [...byNext.values()];
    const usual = all.some(({ turnsAbout }) => !turnsAbout) ? all.filter(({ turnsAbout }) => !turnsAbout) : all;
    for (const crossing of usual) {
      metres[edge]! += crossing.metres / usual.length;
      seconds[edge]! += crossing.seconds / usual.length;
    }
  });
}

function turnsWithoutConnection({ from, to }: RoadMap['edges'], crossings: SumoNetwork['crossings']): number[][] {
  const leaving: number[][] = [];
  from.forEach((node, edge) => (leaving[node] ??= []).push(edge));
  return to.flatMap((node, edge) =>
    (leaving[node] ?? []).filter((next) => !crossings[edge]!.has(next)).map((next) => [edge, next]),
  );
}

interface Connection {
  readonly from: string;
  readonly to: string;
  /** The lanes that it joins, and the first internal lane between them. */
  readonly lanes: readonly [string, string];
  readonly via: string | undefined;
  readonly turnsAbout: boolean;
}

/** The ways across junctions whose every lane is open; of several between two edges, that of the outermost lane. */
function crossingsOf(
  connections: readonly Connection[],
  lanes: ReadonlyMap<string, Lane>,
  graph: LinkGraph,
  edgeCount: number,
): SumoNetwork['crossings'] {
  const onward = new Map(
    connections.filter(({ from }) => from.startsWith(':')).map(({ lanes, via }) => [lanes[0], via]),
  );
  const crossings = Array.from({ length: edgeCount }, () => new Map<number, Crossing>());
  for (const { from, to, lanes: ends, via, turnsAbout } of connections) {
    const [edge, next] = [graph.edgeNamed(from), graph.edgeNamed(to)];
    if (edge === undefined || next === undefined || crossings[edge]!.has(next)) continue;
    const inner = new Set<string>();
    for (let id = via; id !== undefined && !inner.has(id); id = onward.get(id)) inner.add(id);
    if (![...ends, ...inner].every((id) => lanes.get(id)?.isOpen)) continue;
    const total = (key: keyof LengthAndTime): number => [...inner].reduce((sum, id) => sum + lanes.get(id)![key], 0);
    crossings[edge]!.set(next, { metres: total('metres'), seconds: total('seconds'), turnsAbout });
  }
  return crossings;
}

/** SUMO's .net.xml. It has the lanes and connections that `options.vehicle` may use, or else every one. */
export async function roadsOfSumo(
  file: string,
  options: MapOptions,
  notes: MapNotes,
  everyRoad = false,
): Promise<SumoNetwork> {
  const isOpen = (element: XmlElement): boolean =>
    everyRoad || admits(element, VEHICLE_CLASSES[options.vehicle ?? 'car']);
  const graph = new LinkGraph(file);
  const lanes = new Map<string, Lane>();
  const connections: Connection[] = [];
  let location: XmlElement | undefined;
  let [isFromOsm, points] = [false, 0];

  function addLane(element: XmlElement): Lane {
    const [metres, speed] = [element.number('length'), element.number('speed')];
    if (metres < 0) throw element.fault(`lane ${quoted(element.need('id'))} has a negative length`);
    const lane = { metres, seconds: metres / speed, isOpen: speed > 0 && isOpen(element) };
    lanes.set(element.need('id'), lane);
    return lane;
  }

  function addEdge(edge: XmlElement): void {
    const open = edge
      .childrenNamed('lane')
      .map(addLane)
      .filter((lane) => lane.isOpen);
    if (['internal', 'crossing', 'walkingarea'].includes(edge.attributes['function'] ?? '')) return;
    const [quickest] = open.sort((one, other) => one.seconds - other.seconds);
    if (quickest === undefined) return void notes.dropped.notRoads++;
    const { speedByLanes } = options;
    const { metres } = quickest;
    const seconds = speedByLanes
      ? metres / (kmhByLanes(String(open.length), speedByLanes, notes) / 3.6)
      : quickest.seconds;
    const [bends, type] = [pointsIn(edge, 'shape'), edge.find('type')];
    const isTunnel = edge.children.some(({ attributes: { key, value } }) => key === 'tunnel' && value === 'yes');
    checkPointCount((points += bends.length / 2), file);
    graph.addRoad(edge, { metres, seconds, bends, name: edge.find('name'), type, isTunnel });
    isFromOsm ||= type?.startsWith('highway.') ?? false;
  }

  function addConnection(connection: XmlElement): void {
    if (!isOpen(connection)) return;
    const [from, to] = [connection.need('from'), connection.need('to')];
    const ends = [`${from}_${connection.need('fromLane')}`, `${to}_${connection.need('toLane')}`] as const;
    const turnsAbout = connection.attributes['dir']?.toLowerCase() === 't';
    connections.push({ from, to, lanes: ends, via: connection.find('via'), turnsAbout });
  }

  await readXml(file, {
    roots: ['net'],
    remedy: 'Give the .net.xml that netconvert wrote.',
    visit: {
      location: (element) => (location ??= element),
      edge: addEdge,
      junction: (junction) => junction.attributes['type'] === 'internal' || graph.addNode(junction),
      connection: addConnection,
    },
  });
  const { nodes, edges } = graph.finish();
  const laneMetres = [...edges.metres];
  const crossings = crossingsOf(connections, lanes, graph, laneMetres.length);
  addCrossings(edges, crossings);
  trimShapes({ nodes, edges });

  // "!" is no projection, and "-" a rough one that cannot be undone.
  const named = options.crs ?? location?.find('projParameter')?.replace(/^[!-]$/, 'metres') ?? 'metres';
  const [projection, offset] = [await crsNamed(named, file), location ? pointsIn(location, 'netOffset') : []];
  const crs = await project({ nodes, edges }, offset, projection, file);
  const sourceCrs = projection && shifted(projection, offset);
  const forbidden = turnsWithoutConnection(edges, crossings);
  const credit = isFromOsm ? OSM_CREDIT : null;
  const map: RoadMap = { format: 1, credit, crs, nodes, edges, forbidden, ...(sourceCrs && { sourceCrs }) };
  return { map, roads: laneMetres.length, listsEveryTurn: true, laneMetres, crossings };
}
