import type { Point } from '@shuttles/roads';
import type { Part } from './layer.js';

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
export function centreOf(parts: readonly Part[]): Point | null {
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
