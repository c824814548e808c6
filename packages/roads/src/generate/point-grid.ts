import type { Point } from '../plane.js';

const ROWS = 2 ** 14;

/** A spatial index that, unlike a packed tree, takes new points between questions. */
export class PointGrid {
  readonly points: Point[] = [];
  /** Three numbers for each point in a cell: x, y and its position in `points`. */
  private readonly cells = new Map<number, number[]>();

  constructor(private readonly cellMetres = 80) {}

  /** Returns the point's position in `points`. */
  add(point: Point): number {
    const key = this.cellOf(point.x) * ROWS + this.cellOf(point.y);
    const cell = this.cells.get(key);
    if (cell) cell.push(point.x, point.y, this.points.length);
    else this.cells.set(key, [point.x, point.y, this.points.length]);
    return this.points.push(point) - 1;
  }

  nearest({ x, y }: Point, radius: number, accepts?: (index: number) => boolean): number | undefined {
    let nearest: number | undefined;
    let least = radius * radius;
    for (let column = this.cellOf(x - radius); column <= this.cellOf(x + radius); column++) {
      for (let row = this.cellOf(y - radius); row <= this.cellOf(y + radius); row++) {
        const cell = this.cells.get(column * ROWS + row);
        if (cell === undefined) continue;
        for (let at = 0; at < cell.length; at += 3) {
          const dx = cell[at]! - x;
          const dy = cell[at + 1]! - y;
          if (dx * dx + dy * dy >= least || accepts?.(cell[at + 2]!) === false) continue;
          least = dx * dx + dy * dy;
          nearest = cell[at + 2];
        }
      }
    }
    return nearest;
  }

  private cellOf(metres: number): number {
    return Math.floor(metres / this.cellMetres);
  }
}
