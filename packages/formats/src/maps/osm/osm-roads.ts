import { closeGaps } from '../lines/join-lines.js';
import { countUses, graphOfLines, lineOf, withoutRepeats, type RoadLines } from '../lines/road-lines.js';
import { checkPointCount, damaged } from '../map-faults.js';
import type { MapOptions } from '../map-options.js';
import { OSM_CREDIT, type DraftMap, type MapNotes } from '../map-report.js';
import { couldBeDegrees, moveToLocalPlane, WGS84 } from '../projection.js';
import { isBarrier, trafficOf, type WayTraffic } from '../tags/traffic.js';
import type { OsmId, OsmReader } from './osm-source.js';
import { forbiddenBy, isRestriction, type Restriction } from './turn-restrictions.js';

interface Way {
  readonly id: OsmId;
  readonly nodes: readonly OsmId[];
  readonly traffic: WayTraffic;
}

type NodePosition = { readonly lon: number; readonly lat: number } | 'missing' | 'barrier';

async function readWays(
  read: OsmReader,
  file: string,
  options: MapOptions,
  notes: MapNotes,
): Promise<{ ways: Way[]; restrictions: Restriction[] }> {
  // By id, since extracts that were merged repeat the ways on their borders.
  const ways = new Map<OsmId, Way>();
  const restrictions = new Map<OsmId, Restriction>();
  let points = 0;
  await read(file, {
    way(id, nodes, tags) {
      const traffic = tags.has('highway') && !ways.has(id) ? trafficOf(tags, options, notes) : null;
      if (traffic === null) return;
      checkPointCount((points += nodes.length || 1), file);
      ways.set(id, { id, nodes, traffic });
    },
    relation(id, members, tags) {
      if (!isRestriction(tags)) return;
      checkPointCount((points += members.length || 1), file);
      restrictions.set(id, { members, tags });
    },
  });
  return { ways: [...ways.values()], restrictions: [...restrictions.values()] };
}

async function readPlaces(
  read: OsmReader,
  file: string,
  ways: readonly Way[],
  options: MapOptions,
): Promise<Map<OsmId, NodePosition>> {
  const places = new Map<OsmId, NodePosition>();
  for (const { nodes } of ways) for (const id of nodes) places.set(id, 'missing');
  await read(file, {
    node(id, lon, lat, tags) {
      if (!places.has(id) || places.get(id) === 'barrier') return;
      if (!couldBeDegrees(lon, lat)) throw damaged(file, 'it has no valid lat and lon', `node ${id}`);
      places.set(id, isBarrier(tags, options) ? 'barrier' : { lon, lat });
    },
  });
  return places;
}

interface OsmLines extends RoadLines {
  readonly ids: string[];
  /** The way of each street. */
  readonly ways: OsmId[];
  /** The points at which a way was cut short. */
  readonly cuts: Set<number | undefined>;
}

function linesOf(ways: readonly Way[], places: ReadonlyMap<OsmId, NodePosition>, notes: MapNotes): OsmLines {
  const plan: OsmLines = { x: [], y: [], streets: [], ids: [], ways: [], cuts: new Set() };
  const pointOf = new Map<OsmId, number>();
  for (const [id, place] of places) {
    if (typeof place === 'string') {
      notes.dropped[place === 'missing' ? 'missingNodes' : 'barriers']++;
      continue;
    }
    pointOf.set(id, plan.ids.push(String(id)) - 1);
    plan.x.push(place.lon);
    plan.y.push(place.lat);
  }

  for (const { id, nodes, traffic } of ways) {
    const points = nodes.map((node) => pointOf.get(node));
    const runs: number[][] = [[]];
    points.forEach((point, i) => {
      if (point !== undefined) return runs.at(-1)?.push(point);
      plan.cuts.add(points[i - 1]).add(points[i + 1]);
      runs.push([]);
    });
    const pieces = runs.map(withoutRepeats).filter((run) => run.length > 1);
    if (pieces.length === 0 && runs.length === 1) notes.dropped.zeroLengthLines++;
    for (const piece of pieces) plan.ways[plan.streets.push(lineOf(traffic, piece)) - 1] = id;
  }
  return plan;
}

/** Reads the ways, then only the nodes that roads use, so memory follows the roads and not the file. */
export async function roadsOfOsm(
  read: OsmReader,
  file: string,
  options: MapOptions,
  notes: MapNotes,
): Promise<DraftMap> {
  const { ways, restrictions } = await readWays(read, file, options, notes);
  const plan = linesOf(ways, await readPlaces(read, file, ways, options), notes);
  const crs = await moveToLocalPlane(plan, WGS84, file);
  // Shared nodes say what meets here, so only a true dead end can be a slip.
  const { ends, passes } = countUses(plan);
  closeGaps(plan, notes, (end) => ends[end] === 1 && passes[end] === 0 && !plan.cuts.has(end));
  const { streetOfEdge, ...graph } = graphOfLines(plan, notes, plan.ids);
  const wayOfEdge = streetOfEdge.map((street) => plan.ways[street]!);
  const forbidden = forbiddenBy(restrictions, graph, wayOfEdge, options, notes);
  return { map: { format: 1, credit: OSM_CREDIT, crs, ...graph, forbidden }, roads: ways.length };
}
