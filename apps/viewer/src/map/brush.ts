import type { Camera } from './camera.js';
import type { Palette } from './palette.js';

export interface MapPoint {
  readonly x: number;
  readonly y: number;
}

const FULL_TURN = 2 * Math.PI;
const LONGEST_LABEL = 44;
const TAG_HEIGHT = 18;

export const NORTH = Math.PI / 2;

interface TagStyle {
  readonly fill: string;
  readonly ink: string;
  /** Radians anticlockwise from east. */
  readonly side?: number;
  readonly gap?: number;
}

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

  /** Round dots: a way on foot. */
  walk(line: ArrayLike<number>, width: number): void {
    this.context.beginPath();
    this.trace(line);
    this.stroke(this.palette.waiting, width, [0.01, width * 1.8]);
  }

  /** Begins a round path; with a heading, one side is drawn out to a point. */
  circle({ x, y }: MapPoint, radius: number, heading: number | null = null): void {
    const { context, camera } = this;
    const [left, top] = [camera.left(x), camera.top(y)];
    context.beginPath();
    if (heading === null) return context.arc(left, top, radius, 0, FULL_TURN);
    context.arc(left, top, radius, -heading + FULL_TURN / 7, -heading - FULL_TURN / 7);
    context.lineTo(left + Math.cos(heading) * radius * 1.6, top - Math.sin(heading) * radius * 1.6);
    context.closePath();
  }

  diamond({ x, y }: MapPoint, radius: number): void {
    const { context, camera } = this;
    const [left, top] = [camera.left(x), camera.top(y)];
    context.beginPath();
    context.moveTo(left, top - radius);
    context.lineTo(left + radius, top);
    context.lineTo(left, top + radius);
    context.lineTo(left - radius, top);
    context.closePath();
  }

  text({ x, y }: MapPoint, text: string, colour: string, size: number): void {
    const { context, camera } = this;
    context.font = `650 ${size}px ${this.palette.font}`;
    context.fillStyle = colour;
    context.fillText(text, camera.left(x), camera.top(y) + 0.5);
  }

  /** Text in a box: on its place or, given a side, `gap` pixels clear of it. */
  tag(place: MapPoint, whole: string, { fill, ink, side, gap = 12 }: TagStyle): void {
    const { context, camera, palette } = this;
    const text = whole.length > LONGEST_LABEL ? `${whole.slice(0, LONGEST_LABEL - 1)}…` : whole;
    context.font = `650 11px ${palette.font}`;
    const width = Math.max(TAG_HEIGHT, context.measureText(text).width + (text.length > 2 ? 14 : 6));
    const [east, north] = side === undefined ? [0, 0] : [Math.cos(side), Math.sin(side)];
    const middle = {
      x: place.x + (east * (gap + width / 2)) / camera.zoom,
      y: place.y + (north * (gap + TAG_HEIGHT / 2)) / camera.zoom,
    };
    context.beginPath();
    context.roundRect(camera.left(middle.x) - width / 2, camera.top(middle.y) - TAG_HEIGHT / 2, width, TAG_HEIGHT, 5);
    if (fill === palette.surface) this.stroke(ink, 2);
    else this.stroke(palette.surface, 3);
    this.fill(fill);
    this.text(middle, text, ink, 11);
  }
}
