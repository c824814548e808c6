import type { MapOptions } from '../map-options.js';
import type { MapNotes } from '../map-report.js';
import { firstOf, INVITATION_SPEEDS, ROAD_SPEEDS, speedsOf, streetName, type Tags } from './road-tags.js';

/** The kinds of traffic that a vehicle belongs to, the most specific first: of their tags, the first that is present decides. */
const MODES = {
  car: ['motorcar', 'motor_vehicle', 'vehicle'],
  taxi: ['taxi', 'psv', 'motorcar', 'motor_vehicle', 'vehicle'],
  bus: ['bus', 'psv', 'motor_vehicle', 'vehicle'],
};

export const modesOf = ({ vehicle = 'car' }: MapOptions): readonly string[] => MODES[vehicle];

/** The tags that speak to one vehicle. */
interface VehicleKeys {
  readonly modes: readonly string[];
  readonly motor: readonly string[];
  readonly access: readonly string[];
  readonly forward: readonly string[];
  readonly backward: readonly string[];
  readonly oneWay: readonly string[];
}

function keysOf(modes: readonly string[]): VehicleKeys {
  const access = [...modes, 'access'];
  const directed = (direction: string): string[] => access.flatMap((key) => [`${key}:${direction}`, key]);
  const oneWay = [...modes.map((mode) => `oneway:${mode}`), 'oneway'];
  return {
    modes,
    motor: modes.slice(0, -1),
    access,
    forward: directed('forward'),
    backward: directed('backward'),
    oneWay,
  };
}

const KEYS = { car: keysOf(MODES.car), taxi: keysOf(MODES.taxi), bus: keysOf(MODES.bus) };

const CLOSED = new Set('no private permit agricultural forestry delivery emergency military psv bus'.split(' '));
const SOLID_BARRIERS = new Set(
  'bollard block jersey_barrier bus_trap sump_buster cycle_barrier stile turnstile kissing_gate'.split(' '),
);
/** Ways and barriers that are built to let buses through. */
const FOR_BUSES = new Set(['busway', 'bus_trap', 'sump_buster']);

const isOpen = (value: string, { modes }: VehicleKeys): boolean =>
  value.split(';').some((part) => !CLOSED.has(part.trim()) || modes.includes(part.trim()));

/** A way with no `highway` tag comes from a file that holds only roads. */
function isRoad(tags: Tags, keys: VehicleKeys): boolean {
  const highway = tags.get('highway');
  if (tags.get('area') === 'yes') return false;
  if (highway === undefined || ROAD_SPEEDS.has(highway)) return true;
  const byDefault = FOR_BUSES.has(highway) ? 'bus' : 'no';
  return INVITATION_SPEEDS.has(highway) && isOpen(firstOf(tags, keys.motor) ?? byDefault, keys);
}

function admits(tags: Tags, direction: 'forward' | 'backward', keys: VehicleKeys): boolean {
  const byDefault = tags.get('service') === 'emergency_access' ? 'no' : 'yes';
  return isOpen(firstOf(tags, keys[direction]) ?? byDefault, keys);
}

/** A bollard stops a vehicle unless its tags say otherwise; a gate only if they say so. */
export function isBarrier(nodeTags: Tags, { vehicle = 'car' }: MapOptions): boolean {
  const barrier = nodeTags.get('barrier');
  if (barrier === undefined) return false;
  const byDefault = FOR_BUSES.has(barrier) ? 'bus' : SOLID_BARRIERS.has(barrier) ? 'no' : 'yes';
  return !isOpen(firstOf(nodeTags, KEYS[vehicle].access) ?? byDefault, KEYS[vehicle]);
}

export type Direction = 'both' | 'forward' | 'backward' | 'reversible';

const spelt = (direction: Direction, values: string): [string, Direction][] =>
  values.split(' ').map((value) => [value, direction]);

// FT, TF and B are how GIS street files say it: from-to, to-from, both.
const ONE_WAY_VALUES = new Map([
  ...spelt('forward', 'yes true 1 y ft'),
  ...spelt('backward', '-1 reverse tf'),
  ...spelt('both', 'no false 0 n b alternating'),
  ...spelt('reversible', 'reversible'),
]);

/** Whether the tags themselves leave a road open both ways, whatever the options say. */
export const isTwoWay = (tags: Tags): boolean => ONE_WAY_VALUES.get(tags.get('oneway') ?? 'no') === 'both';

const BUS_LANE_KEYS = ['busway', 'busway:left', 'busway:right'];

/** A lane against a one-way street, said otherwise than by `oneway:bus=no` and its like. */
function hasContraflow(tags: Tags, against: 'forward' | 'backward', { modes }: VehicleKeys): boolean {
  if (!modes.includes('psv')) return false;
  const hasLane = (mode: string): boolean =>
    /^(yes|designated)$/.test(tags.get(`${mode}:${against}`) ?? '') || Number(tags.get(`lanes:${mode}:${against}`)) > 0;
  const isOpposite = (key: string): boolean => tags.get(key)?.startsWith('opposite') === true;
  return modes.slice(0, 2).some(hasLane) || (modes.includes('bus') && BUS_LANE_KEYS.some(isOpposite));
}

function directionOf(tags: Tags, { oneWay, vehicle = 'car' }: MapOptions, { guessed }: MapNotes): Direction {
  const value = firstOf(tags, KEYS[vehicle].oneWay);
  const stated = value === undefined ? undefined : ONE_WAY_VALUES.get(value);
  const junction = tags.get('junction');
  const isRing = junction === 'roundabout' || junction === 'circular';
  if (oneWay === 'ignore' && !isRing) return 'both';
  if (value !== undefined && stated === undefined) guessed.unclearDirections++;
  const against = stated === 'forward' ? 'backward' : stated === 'backward' ? 'forward' : undefined;
  if (against !== undefined && !isRing && hasContraflow(tags, against, KEYS[vehicle])) return 'both';

  // Exports fill an empty oneway column with "no", so on a roundabout that says nothing.
  const isImplied =
    stated === undefined
      ? isRing || tags.get('highway') === 'motorway'
      : stated === 'both' && junction === 'roundabout';
  if (!isImplied) return stated ?? 'both';
  guessed.impliedOneWays++;
  return 'forward';
}

/** How a road may be used, and what it is called. */
export interface WayTraffic {
  /** km/h along the line and against it; 0 where that direction is closed. */
  readonly forwardKmh: number;
  readonly backwardKmh: number;
  /** 0 on the ground, above it on a bridge, below it in a tunnel. */
  readonly level: number;
  readonly name: string;
  readonly noStop: boolean;
  readonly noWalk: boolean;
}

const DIRECTIONS = ['forward', 'backward'] as const;
const NO = new Set(['no', 'false', 'f', 'n', '0']);

const has = (tags: Tags, key: string): boolean => !NO.has(tags.get(key) ?? 'no');

function levelOf(tags: Tags): number {
  const isUnderground = has(tags, 'tunnel') && tags.get('tunnel') !== 'building_passage';
  return Number.parseInt(tags.get('layer') ?? '', 10) || (has(tags, 'bridge') ? 1 : isUnderground ? -1 : 0);
}

const isMotorway = (tags: Tags): boolean =>
  /^motorway(_link)?$/.test(tags.get('highway') ?? '') || has(tags, 'motorroad');

/** Null, with the reason counted, where a shuttle cannot use the way. */
export function trafficOf(tags: Tags, options: MapOptions, notes: MapNotes): WayTraffic | null {
  const leaveOut = (reason: keyof MapNotes['dropped']): null => {
    notes.dropped[reason]++;
    return null;
  };
  const keys = KEYS[options.vehicle ?? 'car'];
  if (!isRoad(tags, keys)) return leaveOut('notRoads');
  const admitted = DIRECTIONS.filter((direction) => admits(tags, direction, keys));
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
    name: streetName(firstOf(tags, tags.has('highway') ? ['name', 'ref'] : ['name'])),
    noStop: isMotorway(tags) || has(tags, 'tunnel'),
    noWalk: isMotorway(tags) || tags.get('foot') === 'no',
  };
}
