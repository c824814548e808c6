import { fromEvent, Subscription } from 'rxjs';
import type { Camera } from './camera.js';

const CLICK_SLACK_PIXELS = 5;
const KEY_PIXELS = 80;
const PANS = new Map([
  ['a', [1, 0]],
  ['d', [-1, 0]],
  ['w', [0, 1]],
  ['s', [0, -1]],
]);

export interface Pixel {
  readonly left: number;
  readonly top: number;
}

export interface GestureTarget {
  move(change: (camera: Camera) => void): void;
  point(pixel: Pixel | undefined): void;
  click(pixel: Pixel): void;
}

const pixelOf = (event: MouseEvent): Pixel => ({ left: event.offsetX, top: event.offsetY });
const apart = (one: Pixel, other: Pixel): number => Math.hypot(one.left - other.left, one.top - other.top);

/** Dragging, pinching, the wheel, a double click, and W, A, S and D. */
export function bindGestures(canvas: HTMLCanvasElement, target: GestureTarget): Subscription {
  const bound = new Subscription();
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    act: (event: HTMLElementEventMap[Name]) => void,
  ): void => bound.add(fromEvent<HTMLElementEventMap[Name]>(canvas, name, { passive: false }).subscribe(act));
  const fingers = new Map<number, Pixel>();
  let travelled = 0;

  on('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = fingers.size === 0 ? 0 : Infinity;
    fingers.set(event.pointerId, pixelOf(event));
  });
  on('pointermove', (event) => {
    const [was, now] = [fingers.get(event.pointerId), pixelOf(event)];
    if (was === undefined) return target.point(now);
    const other = [...fingers.values()].find((finger) => finger !== was);
    fingers.set(event.pointerId, now);
    travelled += apart(was, now);
    target.move((camera) => {
      camera.pan((now.left - was.left) / fingers.size, (now.top - was.top) / fingers.size);
      if (other === undefined) return;
      const factor = Math.max(1, apart(now, other)) / Math.max(1, apart(was, other));
      camera.zoomBy(factor, (now.left + other.left) / 2, (now.top + other.top) / 2);
    });
  });
  on('pointerup', (event) => {
    if (fingers.delete(event.pointerId) && travelled < CLICK_SLACK_PIXELS) target.click(pixelOf(event));
  });
  on('pointercancel', (event) => fingers.delete(event.pointerId));
  on('pointerleave', () => target.point(undefined));
  on('dblclick', (event) => target.move((camera) => camera.zoomBy(2, event.offsetX, event.offsetY)));
  on('wheel', (event) => {
    event.preventDefault();
    // A trackpad's pinch comes as a wheel with Ctrl, in small steps.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30) * (event.ctrlKey ? 4 : 1);
    const factor = Math.exp(-Math.max(-200, Math.min(200, pixels)) / 400);
    target.move((camera) => camera.zoomBy(factor, event.offsetX, event.offsetY));
  });
  on('keydown', ({ key, ctrlKey, metaKey }) => {
    const [right = 0, down = 0] = ctrlKey || metaKey ? [] : (PANS.get(key) ?? []);
    if (right || down) target.move((camera) => camera.pan(right * KEY_PIXELS, down * KEY_PIXELS));
  });
  return bound;
}
