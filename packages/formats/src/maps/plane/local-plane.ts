import { InputError } from '@shuttles/core';
import { couldBeDegrees, SET_CRS, WGS84, type Crs } from './crs.js';
import { projectionBetween, type Projection } from './projection.js';

interface Columns {
  readonly x: number[];
  readonly y: number[];
}

/** Unlike a mean, it is not drawn away by a stray point or by the date line. */
const median = (values: readonly number[]): number => Float64Array.from(values).sort()[values.length >> 1] ?? 0;

/** Moves the points, in place, into a transverse Mercator plane with true scale at their middle, and names it. */
export async function moveToLocalPlane({ x, y }: Columns, crs: Crs, file: string): Promise<Crs> {
  if (crs === null) return null;
  function moveAll(project: Projection, isValid: (x: number, y: number) => boolean): void {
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
