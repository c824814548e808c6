import { InputError, type RoadMap } from '@shuttles/core';
import type { Point } from '@shuttles/roads';
import { centimetres } from '@shuttles/roads/internal';
import { centreOf, crsOfLayer, type Feature, type Layer } from './layers/layer.js';
import type { LayerRole } from './layers/shapefile.js';
import { openSource } from './map-source.js';
import { projectionBetween, type Crs, type Transform } from './projection.js';

/** The centre of a building, in the map's plane. */
export interface Building {
  /** Its position in the file, from 0. */
  readonly record: number;
  /** Its `group` column, such as `residential` or `industrial`; empty where it has none. */
  readonly group: string;
  readonly x: number;
  readonly y: number;
}

/** Takes a layer's points into a map's plane. */
export async function projectionOnto(plane: Crs, layer: Layer, file: string, role: LayerRole): Promise<Transform> {
  const crs = plane === null && layer.crs === undefined ? null : await crsOfLayer(layer, file);
  // Without a .prj, metres can only be the map's own.
  if (crs === null) return (x, y) => ({ x, y });
  if (plane !== null) return projectionBetween(crs, plane, file);
  const problem = `the ${role} are tied to the Earth, and the map is in plain metres`;
  throw new InputError({ file, problem, remedy: "Name the map's coordinate system in crs.info or network.crs." });
}

/** The centre of each record of a shapefile or GeoJSON file, in the map's plane. One with no shape has none. */
export async function readLayerPoints(
  path: string,
  map: Pick<RoadMap, 'crs'>,
  role: LayerRole,
): Promise<(Point & Omit<Feature, 'parts'>)[]> {
  const source = await openSource(path, role, []);
  if (!('layer' in source)) {
    const remedy = `Give the ${role} as a shapefile or as GeoJSON.`;
    throw new InputError({ file: path, problem: `${role} cannot be read from this format`, remedy });
  }
  const { layer } = source;
  const project = await projectionOnto(map.crs, layer, path, role);
  return layer.features.flatMap(({ record, id, columns, parts }) => {
    const centre = centreOf(parts);
    if (centre === null) return [];
    const point = project(centre.x, centre.y);
    if (point !== null) return { record, id, columns, x: centimetres(point.x), y: centimetres(point.y) };
    const remedy = "Check the file's coordinate system, or remove that record.";
    throw new InputError({
      file: path,
      place: `record ${record}`,
      problem: "it has no place in the map's plane",
      remedy,
    });
  });
}

export async function readBuildings(path: string, map: Pick<RoadMap, 'crs'>): Promise<Building[]> {
  const points = await readLayerPoints(path, map, 'buildings');
  return points.map(({ record, columns, x, y }) => ({ record, group: columns.get('group') ?? '', x, y }));
}
