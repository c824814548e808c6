import type { Camera } from './camera.js';
import type { Palette } from './palette.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

const FULL_TURN = 2 * Math.PI;
const LONGEST_LABEL = 28;

/** The marks that the map is made of. Places are in metres, and sizes in pixels. */
export class Brush {
  constructor(
    readonly context: CanvasRenderingContext2D,
    readonly camera: Camera,
    readonly palette: Palette,
  ) {}

  /** Adds a line of x, y, x, y… to the path. */
  trace(line: ArrayLike<number>): void {
    const { context, camera } = this;
    context.moveTo(camera.left(line[0]!), camera.top(line[1]!));
    for (let at = 2; at + 1 < line.length; at += 2) context.lineTo(camera.left(line[at]!), camera.top(line[at + 1]!));
  }

  stroke(colour: string, width: number, dashes: number[] = []): void {
    const { context } = this;
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.setLineDash(dashes);
    context.stroke();
  }

  fill(colour: string, opacity = 1): void {
    const { context } = this;
    context.fillStyle = colour;
    context.globalAlpha = opacity;
    context.fill();
    context.globalAlpha = 1;
  }

  /** A line with an edge, which lifts it off the streets. */
  route(line: ArrayLike<number>, colour: string, width: number): void {
    this.context.beginPath();
    this.trace(line);
    this.stroke(this.palette.surface, width + 3);
    this.stroke(colour, width);
  }

  dashed(line: ArrayLike<number>, colour: string, width: number): void {
    this.context.beginPath();
    this.trace(line);
    this.stroke(colour, width, [width, width * 2.4]);
  }

  /** Begins a round path; with a heading, one side is drawn out to a point. */
  circle({ x, y }: Point, radius: number, heading: number | null = null): void {
    const { context, camera } = this;
    const [left, top] = [camera.left(x), camera.top(y)];
    context.beginPath();
    if (heading === null) return context.arc(left, top, radius, 0, FULL_TURN);
    context.arc(left, top, radius, -heading + FULL_TURN / 7, -heading - FULL_TURN / 7);
    context.lineTo(left + Math.cos(heading) * radius * 1.6, top - Math.sin(heading) * radius * 1.6);
    context.closePath();
  }

  diamond({ x, y }: Point, radius: number): void {
    const { context, camera } = this;
    const [left, top] = [camera.left(x), camera.top(y)];
    context.beginPath();
    context.moveTo(left, top - radius);
    context.lineTo(left + radius, top);
    context.lineTo(left, top + radius);
    context.lineTo(left - radius, top);
    context.closePath();
  }

  text({ x, y }: Point, text: string, colour: string, size = 10, down = 0): void {
    const { context, camera } = this;
    context.font = `650 ${size}px ${this.palette.font}`;
    context.fillStyle = colour;
    context.fillText(text, camera.left(x), camera.top(y) + down + 0.5);
  }

  /** Text in a box, `down` pixels below its place. */
  tag(place: Point, whole: string, { fill, ink, down = 0 }: { fill: string; ink: string; down?: number }): void {
    const { context, camera } = this;
    const text = whole.length > LONGEST_LABEL ? `${whole.slice(0, LONGEST_LABEL - 1)}…` : whole;
    context.font = `650 11px ${this.palette.font}`;
    const width = Math.max(18, context.measureText(text).width + (text.length > 2 ? 14 : 6));
    context.beginPath();
    context.roundRect(camera.left(place.x) - width / 2, camera.top(place.y) + down - 9, width, 18, 5);
    this.stroke(fill === this.palette.surface ? ink : this.palette.surface, fill === this.palette.surface ? 2 : 3);
    this.fill(fill);
    this.text(place, text, ink, 11, down);
  }
}
