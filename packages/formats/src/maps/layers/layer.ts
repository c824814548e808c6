import type { Tags } from '../tags/tags.js';

export type Shape = 'point' | 'line' | 'polygon';

/** One record of a shapefile or GeoJSON file. */
export interface Feature {
  /** Its position in the file, from 0. */
  readonly record: number;
  /** Columns by lower-case name. */
  readonly columns: Tags;
  /** Points, lines and rings, each as x, y, x, y… */
  readonly parts: readonly Part[];
}

export interface Part {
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
