import { INVITATION_SPEEDS, ROAD_SPEEDS } from './road-classes.js';
import { firstOf, type Tags } from './tags.js';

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
export function isRoad(tags: Tags): boolean {
  const highway = tags.get('highway');
  if (tags.get('area') === 'yes') return false;
  if (highway === undefined || ROAD_SPEEDS.has(highway)) return true;
  return INVITATION_SPEEDS.has(highway) && isOpen(firstOf(tags, MOTOR_KEYS) ?? 'no');
}

export function admitsCars(tags: Tags, direction: 'forward' | 'backward'): boolean {
  const byDefault = tags.get('service') === 'emergency_access' ? 'no' : 'yes';
  return isOpen(firstOf(tags, DIRECTED_KEYS[direction]) ?? byDefault);
}

/** A bollard stops a car unless its tags say otherwise; a gate only if they say so. */
export function blocksCars(nodeTags: Tags): boolean {
  const barrier = nodeTags.get('barrier');
  if (barrier === undefined) return false;
  return !isOpen(firstOf(nodeTags, ACCESS_KEYS) ?? (SOLID_BARRIERS.has(barrier) ? 'no' : 'yes'));
}
