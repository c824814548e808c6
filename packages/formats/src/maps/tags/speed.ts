import type { MapOptions } from '../map-options.js';
import type { Notes } from '../map-report.js';
import { INVITATION_SPEEDS, ROAD_SPEEDS } from './road-classes.js';
import type { Tags } from './tags.js';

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

export function kmhByLanes(lanes: string | undefined, speeds: readonly number[], { guessed }: Notes): number {
  const count = Number.parseInt(lanes ?? '', 10);
  if (!(count >= 1)) guessed.missingLanes++;
  return speeds[count >= 1 ? Math.min(count, speeds.length) - 1 : 0] ?? UNCLASSED_KMH;
}

/** The km/h in each of `directions`. A road counts as one guess, however many directions it has. */
export function speedsOf(tags: Tags, directions: readonly string[], options: MapOptions, notes: Notes): number[] {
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
