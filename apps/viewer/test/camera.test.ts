import { expect, test } from 'vitest';
import { boundsOf, Camera, scaleBar } from '../src/map/camera.js';

const camera = () => Object.assign(new Camera(), { width: 800, height: 600 });
import { walkLine } from '../src/map/geometry.js';

test('a walk follows its edges from the door, also against their direction', () => {
  const nodes = { x: [0, 10, 10], y: [0, 0, 10] };
  const edges = {
    from: [0, 2],
    to: [1, 1],
    bends: [
      [5, 1],
      [11, 7, 12, 3],
    ],
  };
  expect(walkLine({ nodes, edges }, 0, { edges: [0, 1] })).toEqual([0, 0, 5, 1, 10, 0, 12, 3, 11, 7, 10, 10]);
});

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
