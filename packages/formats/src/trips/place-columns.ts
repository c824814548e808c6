import { settingName } from './trip-settings.js';
import type { TripTable } from './trip-table.js';

const ORIGINS = ['origin', 'pickup', 'start', 'from'];
const DESTINATIONS = ['destination', 'dest', 'dropoff', 'end', 'to'];

const named = (ends: readonly string[], suffixes: readonly string[]): string[] =>
  ends.flatMap((end) => suffixes.map((suffix) => `${end}_${suffix}`));
const nodeNames = (ends: readonly string[]): string[] => [...named(ends, ['node', 'node_id', 'place']), ...ends];
const lonNames = (ends: readonly string[]): string[] => named(ends, ['lon', 'longitude', 'lng', 'long']);
const latNames = (ends: readonly string[]): string[] => named(ends, ['lat', 'latitude']);

/** The columns that say where a trip begins and ends. */
export const placeColumnNames = {
  origin: nodeNames(ORIGINS),
  destination: nodeNames(DESTINATIONS),
  origin_lon: lonNames(ORIGINS),
  origin_lat: latNames(ORIGINS),
  destination_lon: lonNames(DESTINATIONS),
  destination_lat: latNames(DESTINATIONS),
};
export type PlaceColumn = keyof typeof placeColumnNames;

/** At least one of `node` and `coordinates` is there. */
export interface EndColumns {
  readonly end: 'origin' | 'destination';
  readonly node: number | undefined;
  readonly coordinates: { readonly lon: number; readonly lat: number } | undefined;
}

export function findEndColumns(trips: TripTable<PlaceColumn>, end: EndColumns['end']): EndColumns {
  const [lon, lat] = [`${end}_lon`, `${end}_lat`] as const;
  const { columns, swapCoordinates } = trips.settings;
  const node = trips.find(end);
  const nodeAlone = Boolean(columns?.[end]) && !columns?.[lon] && !columns?.[lat];
  if (!nodeAlone && (trips.find(lon) ?? trips.find(lat)) !== undefined) {
    const [first, second] = [trips.need(lon), trips.need(lat)];
    return { end, node, coordinates: swapCoordinates ? { lon: second, lat: first } : { lon: first, lat: second } };
  }
  if (node !== undefined) return { end, node, coordinates: undefined };
  const setting = settingName(trips.settings, `columns.${end}`);
  const remedy = `Name a column ${end} (node ids), or two ${lon} and ${lat}; or give their names with ${setting} and the like.`;
  throw trips.table.missingColumn(end, remedy);
}
