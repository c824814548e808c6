import { expect, test } from 'vitest';
import { boundsOf, Camera, scaleBar } from '../src/map/camera.js';

const camera = () => Object.assign(new Camera(), { width: 800, height: 600 });

test('framing puts north at the top and fills the share asked for', () => {
  const view = camera();
  view.frame(
    boundsOf([
      [0, 0, 4000, 1000],
      [NaN, NaN],
    ]),
    0.5,
  );
  expect([view.left(0), view.left(4000), view.top(1000), view.top(0)]).toEqual([200, 600, 250, 350]);
});

test('zooming keeps the point under the pointer', () => {
  const view = camera();
  const [left, top] = [view.left(120), view.top(-80)];
  view.zoomBy(2, left, top);
  expect([view.zoom, view.left(120), view.top(-80)]).toEqual([2, left, top]);
});

test('the scale bar shows a round distance', () => {
  expect(scaleBar(0.1)).toEqual({ label: '1 km', pixels: 100 });
  expect(scaleBar(0.3)).toEqual({ label: '200 m', pixels: 60 });
});
