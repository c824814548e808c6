import simplify from 'simplify-js';
import { distance, type Point } from '../plane.js';
import { ironed, resampled, type Line } from './curves.js';
import { PointGrid } from './point-grid.js';
import type { Street, StreetPlan } from './street-plan.js';

export type Traffic = Pick<Street, 'kmPerHour' | 'oneWay'>;

/** A new point, or an existing mark. */
export type Waypoint = Point | number;

const OVERSHOOT_METRES = 200;

/** A street as drawn, through any number of junctions. */
interface Stroke extends Traffic {
  readonly marks: readonly number[];
}

/** Streets being drawn, each a string of marks about `step` metres apart. Streets meet by sharing a mark. */
export class Sketch {
  readonly marks = new PointGrid();
  readonly junctions = new Set<number>();
  /** The marks of cul-de-sacs, which no later street may join. */
  readonly secluded = new Set<number>();
  private readonly strokes: Stroke[] = [];

  constructor(readonly step: number) {}

  placeOf(mark: number): Point {
    return this.marks.points[mark]!;
  }

  draw(course: readonly Waypoint[], traffic: Traffic): void {
    const marks = course.map((place) => (typeof place === 'number' ? place : this.marks.add(place)));
    marks.forEach((mark, at) => {
      if (at === 0 || at === marks.length - 1 || mark === course[at]) this.junctions.add(mark);
    });
    this.strokes.push({ ...traffic, marks });
  }

  drawCulDeSac(entrance: number, points: Line, kmPerHour: number): void {
    points.forEach((_, nth) => this.secluded.add(this.marks.points.length + nth));
    this.draw([entrance, ...points], { kmPerHour, oneWay: false });
  }

  /** Draws a two-way road with a junction wherever it meets an earlier one, or its own start. */
  drawAcross(line: Line, kmPerHour: number): void {
    const points = resampled(line, this.step);
    const met = points.map((point) => this.marks.nearest(point, this.step));
    const gaps = met.map((mark, at) => (mark === undefined ? Infinity : distance(points[at]!, this.placeOf(mark))));
    const course = points.flatMap((point, at): Waypoint[] => {
      if (met[at] === undefined) return [point];
      const isClosest = gaps[at]! < (gaps[at - 1] ?? Infinity) && gaps[at]! <= (gaps[at + 1] ?? Infinity);
      return isClosest ? [this.junctionNear(met[at], 2 * this.step)] : [];
    });
    if (line[0] === line.at(-1) && typeof course[0] === 'object') {
      course[0] = course[course.length - 1] = this.marks.add(course[0]);
    }
    const trimmed = this.withoutOvershoot(this.withoutOvershoot(course).toReversed());
    if (trimmed.length > 1) this.draw(trimmed, { kmPerHour, oneWay: false });
  }

  /** A road that starts just short of a crossing is meant to start at it. */
  private withoutOvershoot(course: readonly Waypoint[]): readonly Waypoint[] {
    const crossing = course.findIndex((place) => typeof place === 'number');
    return crossing > 0 && crossing * this.step < OVERSHOOT_METRES ? course.slice(crossing) : course;
  }

  /** A junction close to the mark, or else the mark: a crossroads looks better than two junctions that just miss. */
  junctionNear(mark: number, radius: number): number {
    return this.marks.nearest(this.placeOf(mark), radius, (other) => this.junctions.has(other)) ?? mark;
  }

  /** Cuts the strokes at their junctions, keeping only the bends that stray `tolerance` metres from straight. */
  toPlan(tolerance: number): StreetPlan {
    const nodeOf = new Map([...this.junctions].map((mark, node) => [mark, node]));
    const streets: Street[] = [];
    for (const { marks, kmPerHour, oneWay } of this.strokes) {
      let start = 0;
      for (let end = 1; end < marks.length; end++) {
        const to = nodeOf.get(marks[end]!);
        if (to === undefined) continue;
        const from = nodeOf.get(marks[start]!)!;
        const line = ironed(ironed(marks.slice(start, end + 1).map((mark) => this.placeOf(mark))));
        const bends = simplify([...line], tolerance, true).slice(1, -1);
        if (from !== to || bends.length > 0) streets.push({ from, to, kmPerHour, oneWay, bends });
        start = end;
      }
    }
    return { junctions: [...this.junctions].map((mark) => this.placeOf(mark)), streets };
  }
}
