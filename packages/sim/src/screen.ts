import type { RideRequest, Rules, Seconds, Situation } from '@shuttles/core';
import { Bounds, Courses, fair, offerOf, pathTables, type Hail } from '@shuttles/core/internal';
import FlatQueue from 'flatqueue';

/** A score is seldom further than this above its bound by road. */
const MARGIN = 1;
/** With fewer shuttles in range than one for this many nodes, the paths to all nodes cost more than they save. */
const NODES_PER_SHUTTLE_FOR_TABLE = 12;

/** Most winners have a rough bound within this of the least. */
const FIRST_ADMITTED = 500;

function leastOf(values: Float64Array): number {
  let least = Infinity;
  for (let at = 0; at < values.length; at++) if (values[at]! < least) least = values[at]!;
  return least;
}

/** Under `fair`, puts a hail to shuttles in order of the least that they could score, until the rest cannot win. */
export class Screen {
  readonly courses: Courses;
  private rough = new Float64Array(0);
  private readonly queue = new FlatQueue<number>();

  constructor(private readonly rules: Rules) {
    this.courses = new Courses(rules.roads);
  }

  /** The winner is the same as if all were asked. If none makes an offer, all have been, for their reasons. */
  consult(
    hail: Hail,
    request: RideRequest,
    now: Seconds,
    shuttles: readonly number[],
    situationOf: (shuttle: number) => Situation,
  ): void {
    const { courses, queue } = this;
    const { roads, settings } = this.rules;
    for (const shuttle of shuttles) if (courses.first[shuttle]! < 0) courses.learn(shuttle, situationOf(shuttle));
    const isCrowded = shuttles.length * NODES_PER_SHUTTLE_FOR_TABLE > roads.nodeCount;
    const bounds = new Bounds(
      { now, roads, settings },
      request,
      courses,
      isCrowded ? pathTables.get(roads) : undefined,
    );
    if (this.rough.length < shuttles.length) this.rough = new Float64Array(2 * shuttles.length);
    const rough = this.rough.subarray(0, shuttles.length);
    bounds.rough(shuttles, rough);

    // Shuttles join the queue only once their rough bound gives them a chance.
    let admitted = -Infinity;
    const admit = (upTo: number): void => {
      for (let nth = 0; nth < rough.length; nth++)
        if (rough[nth]! <= upTo && rough[nth]! > admitted) queue.push(shuttles[nth]!, rough[nth]!);
      admitted = upTo;
    };
    queue.clear();
    admit(leastOf(rough) + FIRST_ADMITTED);

    // One goes back into the queue with its bound by road, as ~shuttle if that is final.
    let likelyScore = Infinity;
    for (;;) {
      if (admitted < Math.min(queue.peekValue() ?? Infinity, hail.scoreToBeat)) admit(likelyScore + MARGIN);
      if (queue.length === 0 || queue.peekValue()! > hail.scoreToBeat) return;
      const bound = queue.peekValue()!;
      const entry = queue.pop()!;
      if (entry >= 0 && bounds.knowsRoads) {
        const room = likelyScore + MARGIN;
        const byRoad = bounds.byRoad(entry, room);
        queue.push(byRoad < likelyScore + MARGIN / 2 || room === Infinity ? ~entry : entry, byRoad);
        likelyScore = Math.min(likelyScore, byRoad);
        continue;
      }
      const shuttle = entry < 0 ? ~entry : entry;
      const situation = situationOf(shuttle);
      // A tight limit spares it the trial of worse placements.
      const isTight = entry < 0 && !roads.turns && bound + MARGIN < hail.scoreToBeat;
      const answer =
        (isTight ? offerOf(fair, situation, request, bound + MARGIN) : null) ??
        offerOf(fair, situation, request, hail.scoreToBeat);
      hail.hear(situation.shuttle.id, shuttle, answer);
      likelyScore = hail.scoreToBeat;
    }
  }
}
