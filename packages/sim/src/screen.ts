import type { RideRequest, Rules, Seconds, Situation } from '@shuttles/core';
import { Bounds, Courses, fair, offerOf, pathTables, type Hail } from '@shuttles/core/internal';
import FlatQueue from 'flatqueue';

/** A score is seldom further than this above its bound by road. */
const MARGIN = 1;
/** With fewer shuttles in range than one for this many nodes, the paths to all nodes cost more than they save. */
const NODES_PER_SHUTTLE_FOR_TABLE = 12;
/** Most winners have a rough bound within this of the least. */
const FIRST_ADMITTED = 500;

/** Under `fair`, puts a hail to shuttles in order of the least that they could score, until the rest cannot win. */
export class Screen {
  readonly courses: Courses;
  /** For the hail in hand: the rough bound of each shuttle in range. Those up to `admitted` have joined the queue. */
  private rough = new Float64Array(0);
  private admitted = 0;
  /** By their bounds. One goes back in with its bound by road, as ~shuttle if that is final. */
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
    for (const shuttle of shuttles) if (courses.first[shuttle]! < 0) courses.learn(shuttle, situationOf(shuttle));
    const bounds = this.beginHail(request, now, shuttles);
    // The best offer so far, or the least bound by road of a shuttle that has yet to be asked.
    let likelyScore = Infinity;
    for (;;) {
      if (this.admitted < Math.min(queue.peekValue() ?? Infinity, hail.scoreToBeat))
        this.admit(shuttles, likelyScore + MARGIN);
      const bound = queue.peekValue();
      if (bound === undefined || bound > hail.scoreToBeat) return;
      const entry = queue.pop()!;
      if (entry >= 0 && bounds.knowsRoads) {
        const byRoad = bounds.byRoad(entry, likelyScore + MARGIN);
        queue.push(byRoad <= likelyScore + MARGIN / 2 ? ~entry : entry, byRoad);
        likelyScore = Math.min(likelyScore, byRoad);
      } else {
        const shuttle = entry < 0 ? ~entry : entry;
        const isClose = entry < 0 && this.rules.roads.turns === undefined;
        ask(hail, request, shuttle, situationOf(shuttle), isClose ? bound + MARGIN : Infinity);
        likelyScore = hail.scoreToBeat;
      }
    }
  }

  private beginHail(request: RideRequest, now: Seconds, shuttles: readonly number[]): Bounds {
    const { roads, settings } = this.rules;
    const table = shuttles.length * NODES_PER_SHUTTLE_FOR_TABLE > roads.nodeCount ? pathTables.get(roads) : undefined;
    const bounds = new Bounds({ now, roads, settings }, request, this.courses, table);
    if (this.rough.length < shuttles.length) this.rough = new Float64Array(2 * shuttles.length);
    const { rough } = this;
    bounds.rough(shuttles, rough);
    let least = Infinity;
    for (let nth = 0; nth < shuttles.length; nth++) if (rough[nth]! < least) least = rough[nth]!;
    this.queue.clear();
    this.admitted = -Infinity;
    this.admit(shuttles, least + FIRST_ADMITTED);
    return bounds;
  }

  private admit(shuttles: readonly number[], upTo: number): void {
    const { rough, admitted, queue } = this;
    for (let nth = 0; nth < shuttles.length; nth++)
      if (rough[nth]! <= upTo && rough[nth]! > admitted) queue.push(shuttles[nth]!, rough[nth]!);
    this.admitted = upTo;
  }
}

/** It is first asked for no more than the expected score, which spares it the trial of worse placements. */
function ask(hail: Hail, request: RideRequest, shuttle: number, situation: Situation, expected: number): void {
  const { scoreToBeat } = hail;
  const answer = expected < scoreToBeat ? offerOf(fair, situation, request, expected) : null;
  hail.hear(situation.shuttle.id, shuttle, answer ?? offerOf(fair, situation, request, scoreToBeat));
}
