import { metres, type NodeIndex } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import type { Point } from '@shuttles/roads';
import type { Kerbs } from '@shuttles/roads/internal';
import { planeOf, type ToPlane } from '../maps/projection.js';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { settingName, type TripTable, type TripTableSettings } from './trip-table.js';
import type { Obstacle } from './unroutable.js';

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
interface EndColumns {
  readonly end: 'origin' | 'destination';
  readonly node: number | undefined;
  readonly coordinates: { readonly lon: number; readonly lat: number } | undefined;
}

function findEndColumns(trips: TripTable<PlaceColumn>, end: EndColumns['end']): EndColumns {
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
  const zones = trips.layout?.zoneFile
    ? ' A record with only zones is imported first; the run can then be the demand.'
    : '';
  throw trips.table.missingColumn(end, remedy + zones);
}

const pointAt = (lon: number, lat: number, plane: ToPlane): Point | undefined =>
  Math.abs(lon) > 180 || Math.abs(lat) > 90 ? undefined : plane(lon, lat);

interface TripPlace {
  readonly node: NodeIndex;
  readonly x: number;
  readonly y: number;
}

/** A trip's ends on the map, and where the passenger stands. */
export interface TripEnds {
  readonly origin: NodeIndex;
  readonly destination: NodeIndex;
  readonly x: number;
  readonly y: number;
}

/** Node 1017 is `1017;-1;-1` to FleetPy, `1017.0` to pandas, and `1,017` to a spreadsheet. */
export const undecorated = (id: string): string =>
  /^[1-9]\d{0,2}(?:[.,'\s]\d{3})+$/.test(id) ? id.replace(/\D/g, '') : id.replace(/(?:;-1;-1|[.,]0+)$/, '');

const SUM_LABEL = /^(?:(?:grand |sub)?totals?|sum):?$/i;

/** Puts each row's origin and destination on the map. After the last row, `kerbs.map()` has all their nodes. */
export class Places {
  private readonly table: Table;
  private readonly settings: TripTableSettings<PlaceColumn>;
  private onMap = 0;
  private onMapIfSwapped = 0;
  private firstSwapped: Row | undefined;

  private constructor(
    trips: TripTable<PlaceColumn>,
    private readonly kerbs: Kerbs,
    private readonly plane: ToPlane | null,
    private readonly ends: readonly [EndColumns, EndColumns],
  ) {
    this.table = trips.table;
    this.settings = trips.settings;
  }

  static async in(trips: TripTable<PlaceColumn>, kerbs: Kerbs): Promise<Places> {
    const ends = [findEndColumns(trips, 'origin'), findEndColumns(trips, 'destination')] as const;
    const needsPlane = ends.some((end) => end.coordinates !== undefined);
    return new Places(trips, kerbs, needsPlane ? await planeOf(kerbs.original) : null, ends);
  }

  endsOf(row: Row): TripEnds | Obstacle {
    const origin = this.placeOf(row, 'origin');
    const destination = this.placeOf(row, 'destination');
    if ('reason' in origin && SUM_LABEL.test(this.table.text(row, 0)))
      throw this.table.fault(row, 'this is a row of totals, not a trip', 'Remove it.');
    if ('reason' in origin) return origin;
    if ('reason' in destination) return destination;
    if (origin.node !== destination.node)
      return { origin: origin.node, destination: destination.node, x: origin.x, y: origin.y };
    const id = this.kerbs.original.nodes.id[origin.node];
    const place = id === undefined ? 'at one point of a street' : `node ${id}`;
    return { reason: 'same_place', detail: `origin and destination are both ${place}` };
  }

  /** To call after the last row: stops where the file fits the map better with its coordinates swapped. */
  refuseSwappedCoordinates(): void {
    if (this.firstSwapped === undefined || this.onMapIfSwapped <= this.onMap) return;
    if (this.settings.swapCoordinates !== undefined) return;
    throw this.table.fault(
      this.firstSwapped,
      `longitude and latitude look swapped: ${this.onMap} places are on the map, and ${this.onMapIfSwapped} would be the other way round`,
      this.swapRemedy(),
    );
  }

  private swapRemedy(): string {
    const setting = settingName(this.settings, 'swapCoordinates');
    return `Set ${setting} to true to swap them, or to false to take them as they are.`;
  }

  placeOf(row: Row, end: EndColumns['end']): TripPlace | Obstacle {
    const { node, coordinates } = this.ends[end === 'origin' ? 0 : 1];
    const { table, plane } = this;
    if (coordinates !== undefined) {
      const blank = !table.has(row, coordinates.lon) && !table.has(row, coordinates.lat);
      if (plane !== null && !(blank && node !== undefined)) return this.placeAt(row, end, coordinates, plane);
    }
    if (node !== undefined) return this.placeNamed(table.filled(row, node), end);
    throw table.fault(
      table.header,
      'the table gives longitudes and latitudes, but the map does not say where on Earth it lies',
      'Give node ids as origin and destination, or give the map its coordinate system (a .prj or crs.info file).',
    );
  }

  private placeNamed(id: string, end: string): TripPlace | Obstacle {
    const kerb = this.kerbs.named(id) ?? this.kerbs.named(undecorated(id));
    return kerb ?? { reason: 'off_map', detail: `the ${end}, node ${quoted(id)}, is not on the map` };
  }

  private placeAt(row: Row, end: string, columns: { lon: number; lat: number }, plane: ToPlane): TripPlace | Obstacle {
    const [lon, lat] = [this.table.number(row, columns.lon, 180), this.table.number(row, columns.lat, 180)];
    const { kerbs } = this;
    const { maxSnap } = this.settings;
    const point = pointAt(lon, lat, plane);
    const kerb = point && kerbs.nearest(point.x, point.y, maxSnap);
    if (point && kerb) {
      this.onMap += 1;
      return { node: kerb.node, x: metres(point.x), y: metres(point.y) };
    }
    const other = pointAt(lat, lon, plane);
    const swapped = other !== undefined && kerbs.isWithin(other.x, other.y, maxSnap);
    if (swapped) {
      this.onMapIfSwapped += 1;
      this.firstSwapped ??= row;
    } else if (Math.abs(lon) > 180 || Math.abs(lat) > 90) {
      const column = Math.abs(lon) > 180 ? columns.lon : columns.lat;
      const remedy = 'Write WGS 84 degrees: longitudes from -180 to 180, latitudes from -90 to 90.';
      throw this.table.cellFault(row, column, 'is out of range', remedy);
    }
    const hint = swapped ? '; longitude and latitude look swapped' : '';
    const stoppable = kerbs.snap === 'street' && kerbs.original.edges.noStop ? ' where one may stop' : '';
    const detail = `the ${end} (longitude ${lon}, latitude ${lat}) is over ${maxSnap} m from any road${stoppable}${hint}`;
    return { reason: 'off_map', detail };
  }
}
