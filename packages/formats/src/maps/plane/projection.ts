import { InputError, type RoadMap } from '@shuttles/core';
import type { Point } from '@shuttles/roads';
import { quote } from '../../files/quote.js';
import { SET_CRS, WGS84 } from './crs.js';

/** Null where the point has no place in the target system. */
export type Projection = (x: number, y: number) => Point | null;

/** NAD27's shift needs grid files. Its mean shift is some metres off, equally for a whole city. */
const withoutGrids = (definition: string): string =>
  definition
    .replace('+datum=NAD27', '+ellps=clrk66 +towgs84=-8,160,176')
    .replace(/\+nadgrids=(?!@null)\S+/, '')
    .replace(/"(D_)?North[_ ]American[_ ](Datum[_ ])?1927"/i, '"Clarke",TOWGS84[-8,160,176,0,0,0,0]');

export async function projectionBetween(from: string, to: string, file?: string): Promise<Projection> {
  const { default: proj4 } = await import('proj4');
  const parse = (definition: string): InstanceType<typeof proj4.Proj> => {
    try {
      return new proj4.Proj(withoutGrids(definition));
    } catch {
      throw new InputError({ file, problem: `${quote(definition)} is not a known coordinate system`, remedy: SET_CRS });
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
