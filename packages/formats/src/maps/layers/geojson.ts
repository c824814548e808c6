import { InputError } from '@shuttles/core';
import { checkPointCount } from '../map-faults.js';
import { WGS84 } from '../projection.js';
import { isObject, type JsonObject } from '../read-json.js';
import type { Tags } from '../tags/road-tags.js';
import type { Feature, Layer, ShapePart } from './layer.js';

class BadGeometry extends Error {}

function listOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new BadGeometry('a list is missing from its geometry');
}

function positions(list: unknown): number[] {
  const coordinates: number[] = [];
  for (const position of listOf(list)) {
    const [x, y] = listOf(position);
    if (typeof x !== 'number' || typeof y !== 'number' || !Number.isFinite(x + y)) {
      throw new BadGeometry('a position is not a pair of numbers');
    }
    coordinates.push(x, y);
  }
  return coordinates;
}

const line = (list: unknown): ShapePart => ({ shape: 'line', coordinates: positions(list) });
const polygon = (rings: unknown): ShapePart[] =>
  listOf(rings).map((ring, i) => ({ shape: 'polygon', coordinates: positions(ring), isHole: i > 0 }));

function partsOf(geometry: unknown): ShapePart[] {
  if (geometry === null || geometry === undefined) return [];
  const { type, coordinates, geometries } = isObject(geometry) ? geometry : ({} as JsonObject);
  switch (type) {
    case 'Point':
      return [{ shape: 'point', coordinates: positions([coordinates]) }];
    case 'MultiPoint':
      return [{ shape: 'point', coordinates: positions(coordinates) }];
    case 'LineString':
      return [line(coordinates)];
    case 'MultiLineString':
      return listOf(coordinates).map(line);
    case 'Polygon':
      return polygon(coordinates);
    case 'MultiPolygon':
      return listOf(coordinates).flatMap(polygon);
    case 'GeometryCollection':
      return listOf(geometries).flatMap(partsOf);
    default:
      throw new BadGeometry('its geometry is of no known type');
  }
}

/** Some exporters nest OpenStreetMap's tags under `tags`, and give a merged road a list of values. */
function columnsOf(properties: unknown): Tags {
  if (!isObject(properties)) return new Map();
  const nested = isObject(properties['tags']) ? Object.entries(properties['tags']) : [];
  const columns = new Map<string, string>();
  for (const [key, value] of [...Object.entries(properties), ...nested]) {
    const values = [value].flat().filter((item) => typeof item !== 'object');
    const text = values.map((item) => (item === true ? 'yes' : item === false ? 'no' : String(item).trim())).join(';');
    if (text !== '') columns.set(key.trim().toLowerCase(), text);
  }
  return columns;
}

const textOf = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);

/** GeoJSON is in WGS 84, unless it has the `crs` member of the first specification. */
function crsOf({ crs }: JsonObject): string {
  const { name, code } = isObject(crs) && isObject(crs['properties']) ? crs['properties'] : ({} as JsonObject);
  return textOf(name) ?? (typeof code === 'number' ? `EPSG:${code}` : WGS84);
}

/** A list of features, as a GeoJSON sequence is, stands for their collection. */
export function parseGeoJson(given: unknown, file: string): Layer {
  const json = Array.isArray(given) && isObject(given[0]) && 'geometry' in given[0] ? { features: given } : given;
  if (
    !isObject(json) ||
    !(Array.isArray(json['features']) || json['geometry'] || json['coordinates'] || json['geometries'])
  ) {
    const remedy = 'Export the layer as a GeoJSON FeatureCollection.';
    throw new InputError({ file, problem: 'this is JSON, but not GeoJSON', remedy });
  }
  const entries: unknown[] = Array.isArray(json['features'])
    ? json['features']
    : [json['geometry'] ? json : { geometry: json }];
  let points = 0;
  const features = entries.map((entry, record): Feature => {
    try {
      if (!isObject(entry)) throw new BadGeometry('this is not a feature');
      const parts = partsOf(entry['geometry']);
      points += parts.reduce((sum, part) => sum + part.coordinates.length / 2, 0) || 1;
      checkPointCount(points, file);
      const id = typeof entry['id'] === 'number' ? String(entry['id']) : textOf(entry['id']);
      return { record, id, columns: columnsOf(entry['properties']), parts };
    } catch (error) {
      if (!(error instanceof BadGeometry)) throw error;
      const remedy = 'Mend or remove that feature; features count from 0.';
      throw new InputError({ file, place: `feature ${record}`, problem: error.message, remedy });
    }
  });
  return { features, crs: crsOf(json), credit: textOf(json['copyright']) ?? textOf(json['attribution']) };
}
