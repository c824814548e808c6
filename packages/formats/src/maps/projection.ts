import { InputError, type RoadMap } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import type { Point } from '@shuttles/roads';

export const WGS84 = '+proj=longlat +datum=WGS84 +no_defs';

/** A definition that proj4 reads, or null for plain metres that are not tied to the Earth. */
export type Crs = string | null;

export const SET_CRS = 'Name the right system with network.crs (--crs), such as EPSG:32632, or "metres".';

/** `EPSG:4326`, `urn:ogc:def:crs:EPSG::4326`, `+init=epsg:4326`, `4326` and the like. */
const EPSG_CODE = /^(?:.{0,60}epsg[:/](?:[\d.]*[:/])?)?(\d{4,6})$/i;

export function utmDefinition(name: string): string | undefined {
  const [, half, zone] = /^32([67])(0[1-9]|[1-5]\d|60)$/.exec(EPSG_CODE.exec(name.trim())?.[1] ?? '') ?? [];
  return zone && `+proj=utm +zone=${Number(zone)}${half === '7' ? ' +south' : ''} +datum=WGS84 +units=m +no_defs`;
}

export async function crsNamed(text: string, file: string): Promise<Crs> {
  const name = text.trim();
  if (/^met(re|er)s$/i.test(name)) return null;
  // proj4 would take a survey's local grid for degrees.
  if (/^(LOCAL_CS|ENGCRS)\[/i.test(name)) {
    if (/UNIT\["met(re|er)"/i.test(name)) return null;
    throw new InputError({ file, problem: 'its coordinate system is a local one, not in metres', remedy: SET_CRS });
  }
  if (/(^wgs ?84|crs:?84)$/i.test(name)) return WGS84;
  const code = EPSG_CODE.exec(name)?.[1];
  if (code === undefined) return name;
  if (code === '4326') return WGS84;
  const definition = utmDefinition(name) ?? (await import('proj4-list')).default[`EPSG:${code}`]?.[1];
  if (definition) return definition;
  const remedy = 'Give its PROJ string or WKT with network.crs (--crs), or save the file in EPSG:4326.';
  throw new InputError({ file, problem: `EPSG:${code} is not a known coordinate system`, remedy });
}

export const couldBeDegrees = (x: number, y: number): boolean => Math.abs(x) <= 360 && Math.abs(y) <= 90;

/** Takes any pair of coordinates into a map's plane. */
export type ToPlane = (x: number, y: number) => Point;

/** Null where the point has no place in the target system. */
export type Transform = (x: number, y: number) => Point | null;

/** NAD27's shift needs grid files. Its mean shift is some metres off, equally for a whole city. */
const withoutGrids = (definition: string): string =>
  definition
    .replace('+datum=NAD27', '+ellps=clrk66 +towgs84=-8,160,176')
    .replace(/\+nadgrids=(?!@null)\S+/, '')
    .replace(/"(D_)?North[_ ]American[_ ](Datum[_ ])?1927"/i, '"Clarke",TOWGS84[-8,160,176,0,0,0,0]');

export async function projectionBetween(from: string, to: string, file?: string): Promise<Transform> {
  const { default: proj4 } = await import('proj4');
  const parse = (definition: string): InstanceType<typeof proj4.Proj> => {
    try {
      return new proj4.Proj(withoutGrids(definition));
    } catch {
      throw new InputError({
        file,
        problem: `${quoted(definition)} is not a known coordinate system`,
        remedy: SET_CRS,
      });
    }
  };
  const converter = proj4(parse(from), parse(to));
  return (x, y) => {
    try {
      const point = converter.forward({ x, y });
      return Number.isFinite(point.x + point.y) ? { x: point.x, y: point.y } : null;
    } catch {
      return null;
    }
  };
}

/** Half way round the Earth: off any map, yet a distance that can be written down. */
const FAR_AWAY: Point = { x: 20_000_000, y: 20_000_000 };

/** Takes WGS 84 longitude and latitude into the map's plane. Null for a map that is not tied to the Earth. */
export async function planeOf(map: Pick<RoadMap, 'crs'>): Promise<((lon: number, lat: number) => Point) | null> {
  if (map.crs === null) return null;
  const project = await projectionBetween(WGS84, map.crs);
  return (lon, lat) => project(lon, lat) ?? FAR_AWAY;
}

/**
 * Takes the positions of a MATSim or SUMO file into the map's plane. They are in `crs` or, if the file names none, as in
 * the network's own file. Null where that cannot be known.
 */
export async function sourcePlaneOf(
  map: RoadMap,
  crs?: Crs,
  file?: string,
): Promise<((x: number, y: number) => Point) | null> {
  const source = crs ?? map.sourceCrs;
  if (map.crs === null) return (x, y) => ({ x, y });
  if (source === undefined) return null;
  const project = await projectionBetween(source, map.crs, file);
  return (x, y) => project(x, y) ?? FAR_AWAY;
}

interface Positions {
  readonly x: number[];
  readonly y: number[];
}

/** Unlike a mean, it is not drawn away by a stray point or by the date line. */
const median = (values: readonly number[]): number => Float64Array.from(values).sort()[values.length >> 1] ?? 0;

/** Moves the points, in place, into a transverse Mercator plane with true scale at their middle, and names it. */
export async function moveToLocalPlane({ x, y }: Positions, crs: Crs, file: string): Promise<Crs> {
  if (crs === null) return null;
  function moveAll(project: Transform, isValid: (x: number, y: number) => boolean): void {
    for (let i = 0; i < x.length; i++) {
      const point = project(x[i]!, y[i]!);
      if (point === null || !isValid(point.x, point.y)) {
        const problem = `the point (${x[i]}, ${y[i]}) lies outside the coordinate system that the file is read in`;
        throw new InputError({ file, problem, remedy: SET_CRS });
      }
      x[i] = point.x;
      y[i] = point.y;
    }
  }
  moveAll(crs === WGS84 ? (x, y) => ({ x, y }) : await projectionBetween(crs, WGS84, file), couldBeDegrees);
  const [lon, lat] = [median(x).toFixed(3), median(y).toFixed(3)];
  const plane = `+proj=tmerc +lat_0=${lat} +lon_0=${lon} +k=1 +x_0=0 +y_0=0 +datum=WGS84 +units=m +no_defs`;
  moveAll(await projectionBetween(WGS84, plane, file), () => true);
  return plane;
}
