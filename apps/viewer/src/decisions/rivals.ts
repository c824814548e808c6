import type { RoadMap, Shuttle } from '@shuttles/core';
import type { Moment } from '@shuttles/replay';
import { words, type Explanation, type ShuttleAnswer } from '@shuttles/replay/internal';
import { NORTH, type Brush } from '../map/brush.js';
import { boundsOf, type Bounds } from '../map/camera.js';
import { drawShuttle, markOf } from '../map/fleet-layer.js';
import { bearing, lineThrough, placeOf } from '../map/geometry.js';
import { count } from '../parts/numbers.js';
import type { ExplainTarget } from '../queries/decisions.js';
import type { View } from '../session/address.js';

const BEST_SHOWN = 4;
const NEAREST_SHOWN = 3;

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

export const boundsOfRivals = (map: RoadMap, decision: Explanation): Bounds | undefined =>
  decision.waiting
    ? boundsOf([lineThrough([decision.waiting, ...rivalsIn(decision).map(({ node }) => placeOf(map, node))])])
    : undefined;

const labelOf = (answer: ShuttleAnswer): string =>
  `${answer.shuttle}: ${'score' in answer ? `score ${count(answer.score)}` : answer.taken ? 'takes them' : words(answer.reason)}`;

/** The passenger with the reach of their hail, or of sight, and each rival with its answer. */
export function drawRivals(brush: Brush, map: RoadMap, decision: Explanation, moment: Moment): void {
  const { waiting, chosen, passenger } = decision;
  const { accent, surface, ink, muted } = brush.palette;
  if (waiting === null) return;
  brush.circle(waiting, waiting.reachMetres * brush.camera.zoom);
  brush.fill(brush.palette.waiting, 0.06);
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
  const [first] = rivals;
  const awayFromFirst = first ? bearing(first.mark, waiting) : NORTH;
  brush.tag(waiting, `Passenger ${passenger}`, { fill: ink, ink: surface, side: awayFromFirst });
  for (const { answer, mark, won } of rivals.toReversed()) {
    const side = mark === first?.mark ? awayFromFirst + Math.PI : bearing(waiting, mark);
    brush.tag(mark, labelOf(answer), {
      ...(won ? { fill: accent, ink: surface } : { fill: surface, ink }),
      side,
      gap: 14,
    });
  }
}
