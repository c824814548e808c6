import type { MapOptions } from '../map-options.js';
import type { MapNotes } from '../map-report.js';

/** OpenStreetMap tags, or a feature's columns under those names. Empty values are left out. */
export type Tags = ReadonlyMap<string, string>;

/** The value of the first of `keys` that is present. */
export function firstOf(tags: Tags, keys: readonly string[]): string | undefined {
  for (const key of keys) {
    const value = tags.get(key);
    if (value !== undefined) return value;
  }
  return undefined;
}

const LONGEST_NAME = 200;

/** Of several names, the first. */
export const streetName = (text = ''): string => text.split(';', 1)[0]!.trim().slice(0, LONGEST_NAME);

/** The `highway` values that cars use, each with its km/h where a road gives none. */
export const ROAD_SPEEDS: ReadonlyMap<string, number> = new Map([
  ['motorway', 110],
  ['motorway_link', 60],
  ['trunk', 80],
  ['trunk_link', 50],
  ['primary', 50],
  ['primary_link', 40],
  ['secondary', 50],
  ['secondary_link', 40],
  ['tertiary', 40],
  ['tertiary_link', 30],
  ['unclassified', 30],
  ['residential', 30],
  ['road', 30],
  ['service', 20],
  ['living_street', 10],
]);

/** Ways that a vehicle uses only where a tag invites it. */
export const INVITATION_SPEEDS: ReadonlyMap<string, number> = new Map([
  ['busway', 30],
  ['track', 15],
  ['pedestrian', 10],
]);

const PATHS = new Set(['footway', 'path', 'cycleway', 'steps', 'bridleway']);

export const isOsmClass = (value: string): boolean =>
  ROAD_SPEEDS.has(value) || INVITATION_SPEEDS.has(value) || PATHS.has(value);

export const UNCLASSED_KMH = 30;
const FASTEST_KMH = 300;

const KMH_PER_UNIT = new Map([
  ['mph', 1.609344],
  ['knots', 1.852],
]);

/** Words, and the part after the country in `CH:urban`. Typical values, not each country's law. */
const NAMED_SPEEDS = new Map([
  ['none', 130],
  ['walk', 7],
  ['living_street', 10],
  ['bicycle_road', 30],
  ['urban', 50],
  ['rural', 80],
  ['trunk', 100],
  ['motorway', 120],
  ['nsl_single', 96],
  ['nsl_dual', 112],
]);

function statedKmh(text: string): number | undefined {
  const [, digits, unit = ''] = /^(\d+(?:[.,]\d+)?) ?(mph|knots|km\/h|kmh|kph)?$/.exec(text) ?? [];
  const kmh = Number(digits?.replace(',', '.')) * (KMH_PER_UNIT.get(unit) ?? 1);
  return kmh >= 1 && kmh <= FASTEST_KMH ? kmh : undefined;
}

function impliedKmh(text: string): number | undefined {
  const word = text.slice(text.lastIndexOf(':') + 1);
  return NAMED_SPEEDS.get(word) ?? statedKmh(word.replace(/^zone/, ''));
}

/** Of several values, the lowest holds. */
function vagueKmh(text: string): number | undefined {
  const speeds = text.split(/[;|]/).flatMap((part) => impliedKmh(part.trim()) ?? []);
  return speeds.length === 0 ? undefined : speeds.reduce((lowest, kmh) => Math.min(lowest, kmh));
}

export function kmhByLanes(lanes: string | undefined, speeds: readonly number[], { guessed }: MapNotes): number {
  const count = Number.parseInt(lanes ?? '', 10);
  if (!(count >= 1)) guessed.missingLanes++;
  return speeds[count >= 1 ? Math.min(count, speeds.length) - 1 : 0] ?? UNCLASSED_KMH;
}

/** The km/h in each of `directions`. A road counts as one guess, however many directions it has. */
export function speedsOf(tags: Tags, directions: readonly string[], options: MapOptions, notes: MapNotes): number[] {
  if (options.speedByLanes) {
    const kmh = kmhByLanes(tags.get('lanes'), options.speedByLanes, notes);
    return directions.map(() => kmh);
  }
  const limits = directions.map((direction) => tags.get(`maxspeed:${direction}`) ?? tags.get('maxspeed') ?? '');
  if (limits.includes('')) notes.guessed.missingSpeeds++;
  else if (limits.some((limit) => statedKmh(limit) === undefined)) notes.guessed.vagueSpeeds++;

  const highway = tags.get('highway') ?? '';
  const usual = ROAD_SPEEDS.get(highway) ?? INVITATION_SPEEDS.get(highway) ?? UNCLASSED_KMH;
  return limits.map((limit) => statedKmh(limit) ?? vagueKmh(limit) ?? usual);
}
