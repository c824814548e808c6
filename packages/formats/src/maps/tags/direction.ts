import type { MapOptions } from '../map-options.js';
import type { Notes } from '../map-report.js';
import { firstOf, type Tags } from './tags.js';

export type Direction = 'both' | 'forward' | 'backward' | 'reversible';

const ONE_WAY_KEYS = ['oneway:motorcar', 'oneway:motor_vehicle', 'oneway:vehicle', 'oneway'];

const spelt = (direction: Direction, values: string): [string, Direction][] =>
  values.split(' ').map((value) => [value, direction]);

// FT, TF and B are how GIS street files say it: from-to, to-from, both.
const DIRECTIONS = new Map([
  ...spelt('forward', 'yes true 1 y ft'),
  ...spelt('backward', '-1 reverse tf'),
  ...spelt('both', 'no false 0 n b alternating'),
  ...spelt('reversible', 'reversible'),
]);

export function directionOf(tags: Tags, { oneWay }: MapOptions, { guessed }: Notes): Direction {
  const value = firstOf(tags, ONE_WAY_KEYS);
  const stated = value === undefined ? undefined : DIRECTIONS.get(value);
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
