import { InputError, type RoadMap } from '@shuttles/core';
import { quoted, type Zone } from '@shuttles/core/internal';
import type { Point } from '@shuttles/roads';
import { centimetres } from '@shuttles/roads/internal';
import { columnKey } from '../tables/grid.js';
import { centreOf, crsOfLayer, type Feature, type ShapePart } from './layers/layer.js';
import { openSource } from './map-source.js';
import { projectionOnto } from './read-buildings.js';
import { moveToLocalPlane, type Crs } from './projection.js';

/** The usual names of the columns of a file of zones, the likeliest first. */
const ID_COLUMNS =
  'locationid zoneid zoneno zonenum zonenumber zonecode areanumbe areanumber taz tazid geoid geoid10 geoid20 stopid code id objectid'.split(
    ' ',
  );
const NAME_COLUMNS = 'zone zonename name community label title'.split(' ');

/** A spreadsheet or a column with gaps makes zone 7 `7.0`. */
export const zoneId = (text: string): string => text.replace(/(?<=^\d+)[.,]0+$/, '');

/** Where a ring or several cross the line at `y`, from west to east. */
function crossingsAt(rings: Zone['rings'], y: number): number[] {
  const crossings: number[] = [];
  for (const ring of rings) {
    for (let to = 0, from = ring.length - 2; to < ring.length; from = to, to += 2) {
      const [fromY, toY] = [ring[from + 1]!, ring[to + 1]!];
      if (fromY > y !== toY > y)
        crossings.push(ring[from]! + ((ring[to]! - ring[from]!) * (y - fromY)) / (toY - fromY));
    }
  }
  return crossings.sort((a, b) => a - b);
}

const isInZone = ({ rings }: Zone, { x, y }: Point): boolean =>
  crossingsAt(rings, y).filter((crossing) => crossing < x).length % 2 === 1;

/** A zone's centre or, where that lies outside it, the middle of its widest part at the same northing. */
function innerPoint(zone: Zone, centre: Point): Point {
  if (isInZone(zone, centre)) return centre;
  const crossings = crossingsAt(zone.rings, centre.y);
  let [x, widest] = [centre.x, 0];
  for (let at = 1; at < crossings.length; at += 2) {
    const width = crossings[at]! - crossings[at - 1]!;
    if (width > widest) [x, widest] = [crossings[at]! - width / 2, width];
  }
  return { x, y: centre.y };
}

interface PlacedZone {
  readonly zone: Zone;
  /** The point that stands for it. */
  readonly point: Point;
  readonly bounds: readonly [west: number, south: number, east: number, north: number];
}

function boundsOf({ rings }: Zone): PlacedZone['bounds'] {
  const bounds: [number, number, number, number] = [Infinity, Infinity, -Infinity, -Infinity];
  rings.flat().forEach((value, at) => {
    bounds[at % 2] = Math.min(bounds[at % 2]!, value);
    bounds[2 + (at % 2)] = Math.max(bounds[2 + (at % 2)]!, value);
  });
  return bounds;
}

const holds = (zone: Zone, [west, south, east, north]: PlacedZone['bounds'], point: Point): boolean =>
  point.x >= west && point.y >= south && point.x <= east && point.y <= north && isInZone(zone, point);

export function pointsInZone(zone: Zone, points: readonly Point[]): Point[] {
  const bounds = boundsOf(zone);
  return points.filter((point) => holds(zone, bounds, point));
}

function placedZone(id: string, name: string, parts: readonly ShapePart[]): PlacedZone {
  const rings = parts.filter(({ shape }) => shape === 'polygon').map(({ coordinates }) => [...coordinates]);
  const zone = { id, name, rings };
  const { x, y } = innerPoint(zone, centreOf(parts)!);
  return { zone, point: { x: centimetres(x), y: centimetres(y) }, bounds: boundsOf(zone) };
}

/** The zones of a file, in one plane. */
export class Zones {
  private readonly byText = new Map<string, PlacedZone>();

  constructor(
    private readonly placed: readonly PlacedZone[],
    readonly crs: Crs,
    readonly credit: string | null,
  ) {
    for (const each of placed.toReversed()) this.byText.set(each.zone.name.toLowerCase(), each);
    for (const each of placed) this.byText.set(each.zone.id.toLowerCase(), each);
  }

  get all(): Zone[] {
    return this.placed.map(({ zone }) => zone);
  }

  /** By its id or its name. */
  named(text: string): PlacedZone | undefined {
    return this.byText.get(text.toLowerCase());
  }

  around(point: Point): Zone | undefined {
    return this.placed.find(({ zone, bounds }) => holds(zone, bounds, point))?.zone;
  }
}

export interface ZoneOptions {
  /** The map in whose plane they are wanted. Without one, they get a plane of their own. */
  readonly map?: Pick<RoadMap, 'crs'> | undefined;
  /** The column of their ids, and what the user calls that setting. */
  readonly idColumn?: string | undefined;
  readonly idSetting: string;
  /** What a record calls some of them. */
  readonly wanted?: ReadonlySet<string> | undefined;
}

/** Of the features' own ids in GeoJSON. */
const FEATURE_ID = 'feature id';

const cellOf = ({ id, columns }: Feature, name: string): string => (name === FEATURE_ID ? id : columns.get(name)) ?? '';

/** The column with the most of the wanted zones, unless the `usual` ones already have half of them. */
function betterColumn(
  features: readonly Feature[],
  names: readonly string[],
  usual: readonly (string | undefined)[],
  wanted: ReadonlySet<string> = new Set(),
): string | undefined {
  const keyOf = (text: string): string => zoneId(text).toLowerCase();
  const found = (name: string | undefined): number => {
    const keys = new Set(name === undefined ? [] : features.map((feature) => keyOf(cellOf(feature, name))));
    return [...wanted].filter((text) => keys.has(keyOf(text))).length;
  };
  if (usual.some((name) => found(name) >= wanted.size / 2)) return undefined;
  const counts = names.map(found);
  const most = Math.max(...counts);
  return most > wanted.size / 2 ? names[counts.indexOf(most)] : undefined;
}

/** Reads a shapefile or GeoJSON file of polygons or points. Features that share an id are one zone. */
export async function readZones(path: string, options: ZoneOptions, remarks: string[]): Promise<Zones> {
  const source = await openSource(path, 'zones', remarks);
  const features = 'layer' in source ? source.layer.features.filter(({ parts }) => centreOf(parts) !== null) : [];
  if (!('layer' in source) || features.length === 0) {
    const remedy = 'Give the zones as polygons or points, in a shapefile or as GeoJSON.';
    throw new InputError({ file: path, problem: 'there are no zones in it', remedy });
  }
  const names = [...new Set(features.flatMap(({ columns }) => [...columns.keys()]))];
  if (features.some(({ id }) => id !== undefined)) names.push(FEATURE_ID);
  const column = (wanted: readonly string[]): string | undefined =>
    wanted.flatMap((key) => names.filter((name) => columnKey(name) === columnKey(key)))[0];
  const { map, idColumn, idSetting } = options;
  const usual = column(idColumn === undefined ? [...ID_COLUMNS, ...NAME_COLUMNS, FEATURE_ID] : [idColumn]);
  const better =
    idColumn === undefined ? betterColumn(features, names, [usual, column(NAME_COLUMNS)], options.wanted) : undefined;
  if (better !== undefined)
    remarks.push(`${path}: the zones are told by ${quoted(better)}, which fits the record best.`);
  const idName = better ?? usual;
  if (idName === undefined) {
    const problem = `there is no column for the zones' ids; it has ${names.slice(0, 30).map(quoted).join(', ') || 'none'}`;
    throw new InputError({ file: path, problem, remedy: `Name one with ${idSetting}.` });
  }

  const values = features.flatMap(({ parts }) => parts.flatMap(({ coordinates }) => coordinates));
  const points = { x: values.filter((_, at) => at % 2 === 0), y: values.filter((_, at) => at % 2 === 1) };
  if (map !== undefined) {
    const project = await projectionOnto(map.crs, source.layer, path, 'zones');
    points.x.forEach((x, at) => ({ x: points.x[at], y: points.y[at] } = project(x, points.y[at]!) ?? { x: 0, y: 0 }));
  }
  const crs = map ? map.crs : await moveToLocalPlane(points, await crsOfLayer(source.layer, path), path);

  let next = 0;
  const moved = (part: ShapePart): ShapePart => ({
    ...part,
    coordinates: part.coordinates.map((_, at) => centimetres(at % 2 === 0 ? points.x[next]! : points.y[next++]!)),
  });
  const byId = new Map<string, { readonly first: Feature; readonly parts: ShapePart[] }>();
  for (const feature of features) {
    const [id, parts] = [zoneId(cellOf(feature, idName)), feature.parts.map(moved)];
    if (byId.get(id)?.parts.push(...parts) === undefined) byId.set(id, { first: feature, parts });
  }
  if (byId.delete('')) remarks.push(`${path}: shapes with no ${idName} were left out.`);
  const nameColumn = column(NAME_COLUMNS) ?? idName;
  const placed = [...byId].map(([id, { first, parts }]) => placedZone(id, cellOf(first, nameColumn) || id, parts));
  return new Zones(placed, crs, source.layer.credit ?? null);
}
