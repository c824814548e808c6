export interface BoundingBox {
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
}

/** Of lines given as x, y, x, y…; undefined where they hold no point. */
export function boundsOf(lines: Iterable<ArrayLike<number>>): BoundingBox | undefined {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const line of lines) {
    for (let at = 0; at + 1 < line.length; at += 2) {
      const x = line[at]!;
      const y = line[at + 1]!;
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
    }
  }
  return west <= east ? { west, south, east, north } : undefined;
}

const LEAST_ZOOM = 1e-4;
const MOST_ZOOM = 8;
const LEAST_METRES_FRAMED = 500;
/** The counts and the legend lie over the top and the bottom of the map. */
const OVERLAID_PIXELS = 70;

/** Between the map's metres, with y to the north, and the canvas's CSS pixels, with y down. */
export class Camera {
  /** The point in the middle of the canvas. */
  x = 0;
  y = 0;
  /** Pixels to a metre. */
  zoom = 1;
  width = 1;
  height = 1;

  left(x: number): number {
    return (x - this.x) * this.zoom + this.width / 2;
  }

  top(y: number): number {
    return (this.y - y) * this.zoom + this.height / 2;
  }

  pointAt(left: number, top: number): { x: number; y: number } {
    return { x: this.x + (left - this.width / 2) / this.zoom, y: this.y - (top - this.height / 2) / this.zoom };
  }

  sees(left: number, top: number, margin = 20): boolean {
    return left > -margin && top > -margin && left < this.width + margin && top < this.height + margin;
  }

  get bounds(): BoundingBox {
    const [across, up] = [this.width / 2 / this.zoom, this.height / 2 / this.zoom];
    return { west: this.x - across, east: this.x + across, south: this.y - up, north: this.y + up };
  }

  pan(right: number, down: number): void {
    this.x -= right / this.zoom;
    this.y += down / this.zoom;
  }

  /** The point under (left, top) stays where it is. */
  zoomBy(factor: number, left = this.width / 2, top = this.height / 2): void {
    const [right, down] = [left - this.width / 2, top - this.height / 2];
    this.pan(-right, -down);
    this.zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, this.zoom * factor));
    this.pan(right, down);
  }

  /** `share` is how much of the canvas the bounds may fill. */
  frame({ west, south, east, north }: BoundingBox, share: number): void {
    const fit = (pixels: number, metres: number): number => (pixels * share) / Math.max(LEAST_METRES_FRAMED, metres);
    this.x = (west + east) / 2;
    this.y = (south + north) / 2;
    this.zoom = Math.max(
      LEAST_ZOOM,
      Math.min(fit(this.width, east - west), fit(this.height - OVERLAID_PIXELS, north - south)),
    );
  }
}

/** The longest round distance that fits in a scale bar. */
export function scaleBar(zoom: number, mostPixels = 110): { label: string; pixels: number } {
  const power = 10 ** Math.floor(Math.log10(mostPixels / zoom));
  const metres = power * ([5, 2].find((digit) => digit * power * zoom <= mostPixels) ?? 1);
  return { label: metres >= 1000 ? `${metres / 1000} km` : `${metres} m`, pixels: metres * zoom };
}
