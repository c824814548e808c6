import type { Point } from '@shuttles/roads';
import { couldBeDegrees, crsNamed, WGS84, type Crs } from '../projection.js';
import type { Tags } from '../tags/road-tags.js';

export type Shape = 'point' | 'line' | 'polygon';

/** One record of a shapefile or GeoJSON file. */
export interface Feature {
  /** Its position in the file, from 0. */
  readonly record: number;
  /** The one that GeoJSON gives beside its properties. */
  readonly id?: string | undefined;
  /** Columns by lower-case name. */
  readonly columns: Tags;
  /** Points, lines and rings, each as x, y, x, y… */
  readonly parts: readonly ShapePart[];
}

export interface ShapePart {
  readonly shape: Shape;
  readonly coordinates: readonly number[];
  /** Absent where the ring's winding tells, as in a shapefile. */
  readonly isHole?: boolean;
}

export interface Layer {
  readonly features: readonly Feature[];
  /** The coordinate system as the file names it, if it does. */
  readonly crs: string | undefined;
  /** The file's own copyright line. */
  readonly credit: string | undefined;
}

/** What a layer that names no coordinate system is most likely in. */
function guessCrs({ features }: Layer): Crs {
  const inDegrees = (values: readonly number[]): boolean =>
    values.every((x, i) => i % 2 === 1 || couldBeDegrees(x, values[i + 1]!));
  return features.every(({ parts }) => parts.every(({ coordinates }) => inDegrees(coordinates))) ? WGS84 : null;
}

export const crsOfLayer = async (layer: Layer, file: string): Promise<Crs> =>
  layer.crs === undefined ? guessCrs(layer) : crsNamed(layer.crs, file);

/** A ring's signed area, and its first moments, about `origin`. */
function momentsOf(ring: readonly number[], origin: Point): { area: number; x: number; y: number } {
  const moments = { area: 0, x: 0, y: 0 };
  for (let i = 0; i < ring.length; i += 2) {
    const next = (i + 2) % ring.length;
    const [ax, ay] = [ring[i]! - origin.x, ring[i + 1]! - origin.y];
    const [bx, by] = [ring[next]! - origin.x, ring[next + 1]! - origin.y];
    const area = (ax * by - bx * ay) / 2;
    moments.area += area;
    moments.x += (area * (ax + bx)) / 3;
    moments.y += (area * (ay + by)) / 3;
  }
  return moments;
}

/** The centre of a feature's area or, where it has none, the mean of its points. Null if it has no points. */
export function centreOf(parts: readonly ShapePart[]): Point | null {
  const all = parts.flatMap(({ coordinates }) => coordinates);
  if (all.length === 0) return null;
  const meanOf = (axis: number): number =>
    all.reduce((sum, value, i) => (i % 2 === axis ? sum + value : sum), 0) / (all.length / 2);
  const mean = { x: meanOf(0), y: meanOf(1) };

  const total = { area: 0, x: 0, y: 0 };
  for (const { coordinates, isHole } of parts.filter(({ shape }) => shape === 'polygon')) {
    const { area, x, y } = momentsOf(coordinates, mean);
    const sign = isHole === undefined ? 1 : Math.sign(area) * (isHole ? -1 : 1);
    total.area += sign * area;
    total.x += sign * x;
    total.y += sign * y;
  }
  return total.area === 0 ? mean : { x: mean.x + total.x / total.area, y: mean.y + total.y / total.area };
}
