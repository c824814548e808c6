import { closeGaps, separateLevels } from '../lines/join-lines.js';
import { graphOfLines, lineOf, withoutRepeats, type RoadLines } from '../lines/road-lines.js';
import type { MapOptions } from '../map-options.js';
import { OSM_CREDIT, type DraftMap, type MapNotes } from '../map-report.js';
import { moveToLocalPlane } from '../projection.js';
import { isOsmClass, type Tags } from '../tags/road-tags.js';
import { isTwoWay, trafficOf } from '../tags/traffic.js';
import { crsOfLayer, type Layer } from './layer.js';

/** Other names for OpenStreetMap's keys; a .dbf cuts a name at ten characters. */
const KEYS = new Map([
  ['fclass', 'highway'],
  ['one_way', 'oneway'],
  ['max_speed', 'maxspeed'],
  ['speed_kph', 'maxspeed'],
  ['motor_vehi', 'motor_vehicle'],
  ...['fullname', 'street', 'st_name', 'street_nam', 'street_name'].map((column) => [column, 'name'] as const),
]);

/** Geofabrik's F is "only from start to end" and its T "only towards the start". */
const GEOFABRIK_ONE_WAY = new Map([
  ['f', 'yes'],
  ['t', '-1'],
]);

const OSM_COLUMNS = ['osm_id', 'osmid', '@id', 'other_tags'];
const PLAIN_ROAD_KEYS = new Set('id name oneway junction maxspeed lanes access bridge tunnel layer'.split(' '));

/** A table has no lists, so Python saves one as `['a', 'b']`, JSON as `["a","b"]` and GDAL as `(2:a,b)`. */
function unlisted(text: string): string {
  const [, byGdal] = /^\(\d+:(.*)\)$/.exec(text) ?? [];
  if (byGdal !== undefined) return byGdal.replaceAll(',', ';');
  if (!text.startsWith('[') || !text.endsWith(']')) return text;
  const items = text.slice(1, -1).matchAll(/'([^']*)'|"([^"]*)"|([^\s,][^,]*)/g);
  return Array.from(items, ([, single, double, bare]) => single ?? double ?? bare).join(';');
}

function tagsOf(columns: Tags): Map<string, string> {
  const tags = new Map<string, string>();
  // GDAL packs the tags that have no column of their own into one.
  for (const [, key, value] of columns.get('other_tags')?.matchAll(/"([^"]*)"=>"([^"]+)"/g) ?? []) {
    tags.set(key!, value!);
  }
  for (const [name, value] of columns) {
    const key = KEYS.get(name) ?? name;
    const text = unlisted(value);
    // pandas writes a gap as nan.
    if (text === '' || text === 'nan' || (key !== name && columns.has(key))) continue;
    tags.set(key, key === 'name' || key === 'ref' ? text : text.toLowerCase());
  }
  const oneWay = columns.has('fclass') && GEOFABRIK_ONE_WAY.get(tags.get('oneway') ?? '');
  if (oneWay) tags.set('oneway', oneWay);
  if (tags.get('maxspeed') === '0') tags.delete('maxspeed');
  return tags;
}

/** Each feature's columns as OpenStreetMap tags, and whom to credit for them. */
function readLayerTags({ features, credit }: Layer): { tags: Tags[]; credit: string | null } {
  const all = features.map(({ columns }) => tagsOf(columns));
  const hasOsmClasses = all.some((tags) => isOsmClass(tags.get('highway')?.split(';')[0] ?? ''));
  for (const tags of all) {
    const highway = tags.get('highway')?.split(';')[0];
    // Elsewhere, a column named highway holds something else, such as a route number.
    if (!hasOsmClasses) tags.delete('highway');
    else if (highway !== undefined) tags.set('highway', highway);
    // Among classed roads, a line with no class and with other things to say is a river, a fence or a railway.
    else if ([...tags.keys()].some((key) => !PLAIN_ROAD_KEYS.has(key))) tags.set('highway', 'no');
  }

  const has = (key: string): boolean => all.some((tags) => tags.has(key));
  const isOsm = hasOsmClasses || OSM_COLUMNS.some(has) || (has('junction') && has('maxspeed'));
  if (credit !== undefined && /openstreetmap/i.test(credit)) return { tags: all, credit: OSM_CREDIT };
  return { tags: all, credit: [credit, isOsm && OSM_CREDIT].filter(Boolean).join('; ') || null };
}

/** Adds each new position to the plan, so that lines share a point where their coordinates are equal. */
function pointNumbering(plan: RoadLines): (x: number, y: number) => number {
  // A number is a far quicker key than text. The few points that share one are chained.
  const lastWithKey = new Map<number, number>();
  const earlier: (number | undefined)[] = [];
  return (x, y) => {
    const key = x * Math.PI + y;
    for (let point = lastWithKey.get(key); point !== undefined; point = earlier[point]) {
      if (plan.x[point] === x && plan.y[point] === y) return point;
    }
    earlier.push(lastWithKey.get(key));
    lastWithKey.set(key, plan.x.length);
    plan.y.push(y);
    return plan.x.push(x) - 1;
  };
}

function linesOf({ features }: Layer, tags: readonly Tags[], options: MapOptions, notes: MapNotes): RoadLines {
  const plan: RoadLines = { x: [], y: [], streets: [] };
  const pointAt = pointNumbering(plan);
  const twoWay = new Set<string>();
  features.forEach(({ parts }, index) => {
    const lines = parts.filter(({ shape }) => shape === 'line');
    if (lines.length === 0) notes.dropped.notLines++;
    const traffic = lines.length === 0 ? null : trafficOf(tags[index]!, options, notes);
    if (traffic === null) return;
    for (const { coordinates: xy } of lines) {
      const points = withoutRepeats(
        Array.from({ length: xy.length / 2 }, (_, i) => pointAt(xy[2 * i]!, xy[2 * i + 1]!)),
      );
      const goesBothWays = traffic.forwardKmh > 0 && traffic.backwardKmh > 0 && isTwoWay(tags[index]!);
      if (points.length < 2) notes.dropped.zeroLengthLines++;
      // OSMnx saves a two-way street once in each direction.
      else if (goesBothWays && twoWay.has(`${traffic.level} ${points.toReversed()}`)) notes.dropped.repeatedLines++;
      else {
        plan.streets.push(lineOf(traffic, points));
        if (goesBothWays) twoWay.add(`${traffic.level} ${points}`);
      }
    }
  });
  return plan;
}

/** The roads of a shapefile or a GeoJSON file. */
export async function roadsOfLayer(
  layer: Layer,
  file: string,
  options: MapOptions,
  notes: MapNotes,
): Promise<DraftMap> {
  const named = options.crs ?? layer.crs;
  const source = await crsOfLayer({ ...layer, crs: named }, file);
  if (named === undefined) {
    notes.guessed.coordinateSystem++;
    const guess = source === null ? 'plain metres' : 'WGS 84 longitude and latitude';
    notes.remarks.push(`${file} has no .prj, so it was read as ${guess}. If that is wrong, set network.crs (--crs).`);
  }
  const { tags, credit } = readLayerTags(layer);
  const plan = linesOf(layer, tags, options, notes);
  const crs = await moveToLocalPlane(plan, source, file);
  closeGaps(plan, notes);
  separateLevels(plan, notes);
  const { nodes, edges } = graphOfLines(plan, notes);
  return { map: { format: 1, credit, crs, nodes, edges }, roads: plan.streets.length };
}
