import type { Position, Situation } from '../../plan/situation.js';
import { metresTo, readyAfter, secondsTo, timetable } from '../../plan/timetable.js';
import { pathTables, type Roads } from '../../roads.js';
import { riderAmong, type Shuttle, type Stop } from '../../state/shuttle.js';

/** The numbers that a course has for the shuttle's position, and then for each stop. */
export const enum Point {
  X,
  Y,
  Node,
  Time,
  /** From the start of the drive under way. */
  Metres,
  Size,
}

/** More of each point, in the same place of a second array, since few hails come to read it. */
export const enum Detail {
  /** The end of the dwell. */
  Ready,
  /** The drive from the point before. */
  Seconds,
  /** Any later, and a promise to somebody aboard is broken. */
  Latest,
  Boarding,
}

function latestAt(stop: Stop, { riders }: Shuttle): number {
  let latest = Infinity;
  for (const id of stop.alighting) {
    const { promises, boardedAt } = riderAmong(riders, id);
    latest = Math.min(latest, (boardedAt ?? Infinity) + (promises?.longestRide ?? Infinity));
  }
  return latest;
}

/** The plans of a fleet as bare numbers, close together, because a hail reads hundreds. Shuttles go by number. */
export class Courses {
  points = new Float64Array(0);
  details = new Float64Array(0);
  /** Where each shuttle's first and last points begin; -1 if its course is not known. */
  readonly first: number[] = [];
  readonly last: number[] = [];
  /** Room for the paths to and from both ends of a trip. Copied here in one sweep, they are then in the cache. */
  readonly rows: readonly Int32Array[];
  private used = 0;

  constructor(private readonly roads: Roads) {
    this.rows = pathTables.has(roads) ? Array.from({ length: 4 }, () => new Int32Array(2 * roads.nodeCount)) : [];
  }

  /** Call for a new shuttle, and whenever its state changes. */
  forget(shuttle: number): void {
    this.first[shuttle] = this.last[shuttle] = -1;
  }

  /** Call when a shuttle has only driven on. */
  advance(shuttle: number, { node, time, metres }: Position): void {
    const at = this.first[shuttle]!;
    if (at >= 0) this.place(at, node, time, metres);
  }

  learn(number: number, situation: Situation): void {
    const { shuttle, position, settings } = situation;
    const times = timetable(situation, shuttle.stops);
    const size = (1 + times.length) * Point.Size;
    if (this.used + size > this.points.length) this.makeRoom(size);
    const { details } = this;
    let at = (this.first[number] = this.used);
    this.used += size;
    let metres: number = position.metres;
    let ready = shuttle.readyAt;
    let previous: Stop | undefined;
    this.place(at, position.node, position.time, metres);
    details[at + Detail.Ready] = ready;
    for (let index = 0; index < times.length; index++) {
      const stop = shuttle.stops[index]!;
      at += Point.Size;
      metres += metresTo(situation, previous, stop);
      ready = readyAfter(times[index]!, ready, settings.fleet.dwell);
      this.place(at, stop.node, times[index]!, metres);
      details[at + Detail.Ready] = ready;
      details[at + Detail.Seconds] = secondsTo(situation, previous, stop);
      details[at + Detail.Latest] = latestAt(stop, shuttle);
      details[at + Detail.Boarding] = stop.boarding.length;
      previous = stop;
    }
    this.last[number] = at;
  }

  private place(at: number, node: Position['node'], time: number, metres: number): void {
    const { points, roads } = this;
    points[at + Point.X] = roads.x(node);
    points[at + Point.Y] = roads.y(node);
    points[at + Point.Node] = node;
    points[at + Point.Time] = time;
    points[at + Point.Metres] = metres;
  }

  /** Moves the known courses to new arrays, which are then half full at most. */
  private makeRoom(wanted: number): void {
    const { points, details, first, last } = this;
    const sizes = first.map((start, shuttle) => (start < 0 ? 0 : last[shuttle]! + Point.Size - start));
    const length = 2 * sizes.reduce((sum, size) => sum + Math.max(size, Point.Size), wanted);
    this.points = new Float64Array(length);
    this.details = new Float64Array(length);
    this.used = 0;
    sizes.forEach((size, shuttle) => {
      if (size === 0) return;
      for (let at = 0; at < size; at++) {
        this.points[this.used + at] = points[first[shuttle]! + at]!;
        this.details[this.used + at] = details[first[shuttle]! + at]!;
      }
      first[shuttle] = this.used;
      last[shuttle] = (this.used += size) - Point.Size;
    });
  }
}
