import { InputError } from '@shuttles/core';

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
