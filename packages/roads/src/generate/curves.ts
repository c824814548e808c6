import { between, distance, heading, leftOf, moved, type Point } from '../plane.js';

export type Line = readonly Point[];

/** A smooth line from the first guide point to the last, past the others (Chaikin's corner cutting). */
export function curveAlong(guides: Line, rounds = 4): Line {
  if (rounds === 0) return guides;
  const cut = guides.slice(1).flatMap((end, at) => [between(guides[at]!, end, 0.25), between(guides[at]!, end, 0.75)]);
  return curveAlong([guides[0]!, ...cut.slice(1, -1), guides.at(-1)!], rounds - 1);
}

/** A smooth closed line; it ends where it starts. */
export function loopAlong(guides: Line): Line {
  const start = between(guides.at(-1)!, guides[0]!, 0.5);
  return curveAlong([start, ...guides, start]);
}

/** The same line, as points about `step` metres apart. */
export function resampled(line: Line, step: number): Line {
  const points = [line[0]!];
  let ahead = step;
  line.slice(1).forEach((end, at) => {
    const length = distance(line[at]!, end);
    for (; ahead < length; ahead += step) points.push(between(line[at]!, end, ahead / length));
    ahead -= length;
  });
  if (ahead > step / 2 && points.length > 1) points.pop();
  return [...points, line.at(-1)!];
}

/** A parallel line; negative metres put it on the right. */
export const toTheLeft = (line: Line, metres: number): Line =>
  line.map((point, at) => moved(point, leftOf(heading(line[at - 1] ?? point, line[at + 1] ?? point)), metres));

/** The unbroken stretches of a line whose points pass a test. */
export function stretchesWhere(line: Line, test: (point: Point) => boolean): Line[] {
  const stretches: Point[][] = [[]];
  for (const point of line) {
    if (test(point)) stretches.at(-1)!.push(point);
    else if (stretches.at(-1)!.length > 0) stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

/** Irons out kinks, leaving the ends where they are. */
export const ironed = (line: Line): Line =>
  line.map((point, at) =>
    at === 0 || at === line.length - 1 ? point : between(point, between(line[at - 1]!, line[at + 1]!, 0.5), 0.6),
  );

/** Whether a point is inside a polygon: a ray from it then crosses the outline an odd number of times. */
export function encloses(outline: Line, { x, y }: Point): boolean {
  let inside = false;
  let from = outline.at(-1)!;
  for (const to of outline) {
    if (from.y > y !== to.y > y && x < from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y)) inside = !inside;
    from = to;
  }
  return inside;
}
