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

/** Ways that cars use only where a tag invites them. */
export const INVITATION_SPEEDS: ReadonlyMap<string, number> = new Map([
  ['track', 15],
  ['pedestrian', 10],
]);

const PATHS = new Set(['footway', 'path', 'cycleway', 'steps', 'bridleway']);

export const isOsmClass = (value: string): boolean =>
  ROAD_SPEEDS.has(value) || INVITATION_SPEEDS.has(value) || PATHS.has(value);
