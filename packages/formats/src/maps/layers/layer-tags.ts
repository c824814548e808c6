import { OSM_CREDIT } from '../map-report.js';
import { isOsmClass } from '../tags/road-classes.js';
import type { Tags } from '../tags/tags.js';
import type { Layer } from './layer.js';

/** Other names for OpenStreetMap's keys; a .dbf cuts a name at ten characters. */
const KEYS = new Map([
  ['fclass', 'highway'],
  ['one_way', 'oneway'],
  ['max_speed', 'maxspeed'],
  ['speed_kph', 'maxspeed'],
  ['motor_vehi', 'motor_vehicle'],
]);

/** Geofabrik's F is "only from start to end" and its T "only towards the start". */
const GEOFABRIK_ONE_WAY = new Map([
  ['f', 'yes'],
  ['t', '-1'],
]);

const OSM_COLUMNS = ['osm_id', 'osmid', '@id', 'other_tags'];
const PLAIN_ROAD_KEYS = new Set('id name oneway junction maxspeed lanes access bridge tunnel layer'.split(' '));

function tagsOf(columns: Tags): Map<string, string> {
  const tags = new Map<string, string>();
  // GDAL packs the tags that have no column of their own into one.
  for (const [, key, value] of columns.get('other_tags')?.matchAll(/"([^"]*)"=>"([^"]+)"/g) ?? []) {
    tags.set(key!, value!);
  }
  for (const [name, value] of columns) {
    const key = KEYS.get(name) ?? name;
    if (key === name || !columns.has(key)) tags.set(key, value.toLowerCase());
  }
  const oneWay = columns.has('fclass') && GEOFABRIK_ONE_WAY.get(tags.get('oneway') ?? '');
  if (oneWay) tags.set('oneway', oneWay);
  if (tags.get('maxspeed') === '0') tags.delete('maxspeed');
  return tags;
}

/** Each feature's columns as OpenStreetMap tags, and whom to credit for them. */
export function readLayerTags({ features, credit }: Layer): { tags: Tags[]; credit: string | null } {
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
