import type { RoadMap, Shuttle } from '@shuttles/core';
import type { Moment } from '@shuttles/replay';
import { words, type ExplainTarget, type Explanation, type ShuttleAnswer } from '@shuttles/replay/internal';
import { NORTH, type Brush, type MapPoint } from '../map/brush.js';
import { boundsOf, type BoundingBox } from '../map/camera.js';
import { drawShuttle, markOf } from '../map/fleet-layer.js';
import { bearing, lineThrough, placeOf } from '../map/geometry.js';
import { count } from '../parts/wording.js';
import type { View } from '../session/address.js';

const BEST_SHOWN = 4;
const NEAREST_SHOWN = 3;
const TAG_GAP = 14;

/** In place of an event's number: the decision that settled the selected passenger's wait. */
export const THE_WAIT = 'wait';

export function targetIn({ explain, passenger }: View): ExplainTarget | undefined {
  if (explain === undefined) return undefined;
  return explain === THE_WAIT && passenger !== undefined ? { passenger } : { seq: Number(explain), passenger };
}

/** Those worth a mark: the best answers, and the shuttles that were nearest. */
export function rivalsIn({ shuttles }: Explanation): ShuttleAnswer[] {
  const nearest = shuttles.toSorted((one, other) => one.distanceMetres - other.distanceMetres).slice(0, NEAREST_SHOWN);
  return shuttles.filter((answer, rank) => rank < BEST_SHOWN || nearest.includes(answer));
}

export const boundsOfRivals = (map: RoadMap, decision: Explanation): BoundingBox | undefined =>
  decision.waiting
    ? boundsOf([lineThrough([decision.waiting, ...rivalsIn(decision).map(({ node }) => placeOf(map, node))])])
    : undefined;

const labelOf = (answer: ShuttleAnswer): string =>
  `${answer.shuttle}: ${'score' in answer ? `score ${count(answer.score)}` : answer.taken ? 'takes them' : words(answer.reason)}`;

/** Gives each tag in turn the side nearest to the one wanted on which it hides no mark and no earlier tag. In pixels. */
function clearSides(
  { camera }: Brush,
  marks: readonly MapPoint[],
): (at: MapPoint, text: string, wanted: number) => number {
  const taken = marks.map(({ x, y }) => ({ left: camera.left(x), top: camera.top(y), half: 6 }));
  return ({ x, y }, text, wanted) => {
    const half = 7 + 3.4 * text.length;
    const places = [0, 1, -1, 2, -2, 3, -3, 4].map((eighths) => {
      const side = wanted + (eighths * Math.PI) / 4;
      const [left, top] = [
        camera.left(x) + Math.cos(side) * (TAG_GAP + half),
        camera.top(y) - Math.sin(side) * (TAG_GAP + 9),
      ];
      return { side, left, top, half };
    });
    const isClear = ({ left, top }: (typeof places)[number]): boolean =>
      taken.every((other) => Math.abs(other.left - left) > other.half + half || Math.abs(other.top - top) > 18);
    const place = places.find(isClear) ?? places[0]!;
    taken.push(place);
    return place.side;
  };
}

/** The passenger with the reach of their hail, or of sight, and each rival with its answer. */
export function drawRivals(brush: Brush, map: RoadMap, decision: Explanation, moment: Moment): void {
  const { waiting, chosen, passenger } = decision;
  const { accent, surface, ink, muted } = brush.palette;
  if (waiting === null) return;
  brush.circle(waiting, waiting.reachMetres * brush.camera.zoom);
  brush.stroke(brush.palette.waiting, 1, [5, 5]);
  const rivals = rivalsIn(decision).flatMap((answer) => {
    const shuttle = (moment.state.shuttles as ReadonlyMap<string, Shuttle>).get(answer.shuttle);
    return shuttle ? { answer, mark: markOf(map, shuttle, moment), won: answer.shuttle === chosen } : [];
  });
  for (const { mark, won } of rivals) brush.dashed(lineThrough([mark, waiting]), won ? accent : muted, won ? 2.4 : 1.3);
  brush.diamond(waiting, 7);
  brush.stroke(surface, 3);
  brush.fill(brush.palette.waiting);
  for (const { mark } of rivals) drawShuttle(brush, mark, 8);
  const clearSide = clearSides(brush, [waiting, ...rivals.map(({ mark }) => mark)]);
  const name = `Passenger ${passenger}`;
  const side = clearSide(waiting, name, rivals[0] ? bearing(rivals[0].mark, waiting) : NORTH);
  brush.tag(waiting, name, { fill: ink, ink: surface, side, gap: TAG_GAP });
  for (const { answer, mark, won } of rivals) {
    const [label, colours] = [labelOf(answer), won ? { fill: accent, ink: surface } : { fill: surface, ink }];
    brush.tag(mark, label, { ...colours, side: clearSide(mark, label, bearing(waiting, mark)), gap: TAG_GAP });
  }
}
