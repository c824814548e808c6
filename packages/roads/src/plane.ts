/** Metres east (x) and north (y). */
export interface Point {
  readonly x: number;
  readonly y: number;
}

// Math.sqrt is exact to the last bit on every engine; Math.hypot is not.
export const norm = (dx: number, dy: number): number => Math.sqrt(dx * dx + dy * dy);

export const distance = (a: Point, b: Point): number => norm(b.x - a.x, b.y - a.y);

export const between = (a: Point, b: Point, share: number): Point => ({
  x: a.x + (b.x - a.x) * share,
  y: a.y + (b.y - a.y) * share,
});

/** The point of the segment from `a` to `b` that is nearest to `point`, as a share of the way. */
export function shareNearest(point: Point, a: Point, b: Point): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  return Math.min(1, Math.max(0, ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1)));
}

export const lengthOf = (line: readonly Point[]): number =>
  line.reduce((sum, point, i) => sum + distance(line[i - 1] ?? point, point), 0);

/** The point so many metres from the start of a line. */
export function pointAlong(line: readonly Point[], metres: number): Point {
  for (let i = 1, left = metres; i < line.length; i++) {
    const step = distance(line[i - 1]!, line[i]!);
    if (left < step) return between(line[i - 1]!, line[i]!, left / step);
    left -= step;
  }
  return line.at(-1)!;
}

/** The direction from one point to another, as a vector of length 1. */
export function heading(from: Point, to: Point): Point {
  const length = distance(from, to) || 1;
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

export const moved = (point: Point, direction: Point, metres: number): Point => ({
  x: point.x + direction.x * metres,
  y: point.y + direction.y * metres,
});

export const ORIGIN: Point = { x: 0, y: 0 };

export const leftOf = ({ x, y }: Point): Point => ({ x: -y, y: x });

export const reversed = ({ x, y }: Point): Point => ({ x: -x, y: -y });

/** Turns a direction to the left by the angle with this tangent; engines may differ on sines and cosines. */
export const turned = (direction: Point, tangent: number): Point =>
  heading(ORIGIN, moved(direction, leftOf(direction), tangent));
