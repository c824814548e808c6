import type { MapOptions } from '../map-options.js';
import type { MapNotes } from '../map-report.js';
import { firstOf, INVITATION_SPEEDS, ROAD_SPEEDS, speedsOf, type Tags } from './road-tags.js';

/** Most specific first: the first that is present decides. */
const MOTOR_KEYS = ['motorcar', 'motor_vehicle'];
const ACCESS_KEYS = [...MOTOR_KEYS, 'vehicle', 'access'];
const DIRECTED_KEYS = {
  forward: ACCESS_KEYS.flatMap((key) => [`${key}:forward`, key]),
  backward: ACCESS_KEYS.flatMap((key) => [`${key}:backward`, key]),
};

const CLOSED = new Set('no private permit agricultural forestry delivery emergency military psv bus'.split(' '));
const SOLID_BARRIERS = new Set(
  'bollard block jersey_barrier bus_trap sump_buster cycle_barrier stile turnstile kissing_gate'.split(' '),
);

const isOpen = (value: string): boolean => value.split(';').some((part) => !CLOSED.has(part.trim()));

/** A way with no `highway` tag comes from a file that holds only roads. */
function isRoad(tags: Tags): boolean {
  const highway = tags.get('highway');
  if (tags.get('area') === 'yes') return false;
  if (highway === undefined || ROAD_SPEEDS.has(highway)) return true;
  return INVITATION_SPEEDS.has(highway) && isOpen(firstOf(tags, MOTOR_KEYS) ?? 'no');
}

function admitsCars(tags: Tags, direction: 'forward' | 'backward'): boolean {
  const byDefault = tags.get('service') === 'emergency_access' ? 'no' : 'yes';
  return isOpen(firstOf(tags, DIRECTED_KEYS[direction]) ?? byDefault);
}

/** A bollard stops a car unless its tags say otherwise; a gate only if they say so. */
export function blocksCars(nodeTags: Tags): boolean {
  const barrier = nodeTags.get('barrier');
  if (barrier === undefined) return false;
  return !isOpen(firstOf(nodeTags, ACCESS_KEYS) ?? (SOLID_BARRIERS.has(barrier) ? 'no' : 'yes'));
}

export type Direction = 'both' | 'forward' | 'backward' | 'reversible';

const ONE_WAY_KEYS = ['oneway:motorcar', 'oneway:motor_vehicle', 'oneway:vehicle', 'oneway'];

const spelt = (direction: Direction, values: string): [string, Direction][] =>
  values.split(' ').map((value) => [value, direction]);

// FT, TF and B are how GIS street files say it: from-to, to-from, both.
const ONE_WAY_VALUES = new Map([
  ...spelt('forward', 'yes true 1 y ft'),
  ...spelt('backward', '-1 reverse tf'),
  ...spelt('both', 'no false 0 n b alternating'),
  ...spelt('reversible', 'reversible'),
]);

function directionOf(tags: Tags, { oneWay }: MapOptions, { guessed }: MapNotes): Direction {
  const value = firstOf(tags, ONE_WAY_KEYS);
  const stated = value === undefined ? undefined : ONE_WAY_VALUES.get(value);
  const junction = tags.get('junction');
  const isRing = junction === 'roundabout' || junction === 'circular';
  if (oneWay === 'ignore' && !isRing) return 'both';
  if (value !== undefined && stated === undefined) guessed.unclearDirections++;

  // Exports fill an empty oneway column with "no", so on a roundabout that says nothing.
  const isImplied =
    stated === undefined
      ? isRing || tags.get('highway') === 'motorway'
      : stated === 'both' && junction === 'roundabout';
  if (!isImplied) return stated ?? 'both';
  guessed.impliedOneWays++;
  return 'forward';
}

/** How a road may be driven. */
export interface WayTraffic {
  /** km/h along the line and against it; 0 where that direction is closed. */
  readonly forwardKmh: number;
  readonly backwardKmh: number;
  /** 0 on the ground, above it on a bridge, below it in a tunnel. */
  readonly level: number;
}

const DIRECTIONS = ['forward', 'backward'] as const;
const NO = new Set(['no', 'false', 'f', 'n', '0', 'building_passage']);

function levelOf(tags: Tags): number {
  const has = (key: string): boolean => !NO.has(tags.get(key) ?? 'no');
  return Number.parseInt(tags.get('layer') ?? '', 10) || (has('bridge') ? 1 : has('tunnel') ? -1 : 0);
}

/** Null, with the reason counted, where a shuttle cannot use the way. */
export function trafficOf(tags: Tags, options: MapOptions, notes: MapNotes): WayTraffic | null {
  const leaveOut = (reason: keyof MapNotes['dropped']): null => {
    notes.dropped[reason]++;
    return null;
  };
  if (!isRoad(tags)) return leaveOut('notRoads');
  const admitted = DIRECTIONS.filter((direction) => admitsCars(tags, direction));
  if (admitted.length === 0) return leaveOut('closedRoads');
  const flow = directionOf(tags, options, notes);
  if (flow === 'reversible') return leaveOut('reversibleRoads');

  const usable = options.oneWay === 'ignore' ? DIRECTIONS : admitted;
  const open = usable.filter((direction) => flow === 'both' || flow === direction);
  if (open.length === 0) return leaveOut('closedRoads');
  const speeds = speedsOf(tags, open, options, notes);
  return {
    forwardKmh: speeds[open.indexOf('forward')] ?? 0,
    backwardKmh: speeds[open.indexOf('backward')] ?? 0,
    level: levelOf(tags),
  };
}
