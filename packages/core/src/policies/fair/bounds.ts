import type { RideRequest } from '../../demand.js';
import { meetingsFor } from '../../plan/meeting-points.js';
import { longestRide } from '../../plan/promises.js';
import { aerialMetres, type Situation } from '../../plan/situation.js';
import { hasShortcuts, type PathTable, type Roads } from '../../roads.js';
import type { NodeIndex } from '../../units.js';
import { Detail, Point, type Courses } from './courses.js';

/** Bounds are sums of unrounded terms; this keeps them from excluding a tie. */
export const ROUNDING = 0.01;

/** Stands for no way at all, where the arithmetic must stay finite. */
const FAR = 1e9;

const UNWANTED = new Float64Array(1);

/** Math.max(0, value) without a branch, which the processor would guess wrong every other time. */
const positive = (value: number): number => (value + Math.abs(value)) / 2;

/** One end of a trip, and the paths between it and the points of courses. */
class TripEnd {
  readonly x: number;
  readonly y: number;
  /** How far off by air its meeting points lie. */
  readonly radius: number;
  readonly inward: Int32Array | undefined;
  readonly outward: Int32Array | undefined;

  constructor(
    private readonly roads: Roads,
    private readonly points: Float64Array,
    private readonly node: NodeIndex,
    walks: readonly { readonly node: NodeIndex }[] = [],
    table: PathTable | undefined,
    [inward, outward]: readonly Int32Array[],
  ) {
    this.x = roads.x(node);
    this.y = roads.y(node);
    this.radius = walks.reduce((most, walk) => Math.max(most, aerialMetres(roads, this.x, this.y, walk.node)), 0);
    table?.to(node, (this.inward = inward!));
    table?.from(node, (this.outward = outward!));
  }

  /** No drive between this end and the point is shorter. */
  byAir(at: number): number {
    const east = this.points[at + Point.X]! - this.x;
    const north = this.points[at + Point.Y]! - this.y;
    return this.roads.leastMetresPerAerialMetre * (Math.sqrt(east * east + north * north) - this.radius);
  }

  metresFrom(at: number): number {
    return this.inward ? this.inward[2 * this.nodeAt(at)]! * 0.001 : this.roads.metres(this.nodeAt(at), this.node);
  }

  /** Where turns are forbidden, a longer drive than the path between the nodes may be taken, and be quicker. */
  secondsFrom(at: number): number {
    const { roads, inward } = this;
    if (roads.turns) return this.metresFrom(at) / roads.topSpeed;
    return inward ? inward[2 * this.nodeAt(at) + 1]! * 0.001 : roads.seconds(this.nodeAt(at), this.node);
  }

  metresTo(at: number): number {
    return this.outward ? this.outward[2 * this.nodeAt(at)]! * 0.001 : this.roads.metres(this.node, this.nodeAt(at));
  }

  secondsTo(at: number): number {
    const { roads, outward } = this;
    if (roads.turns) return this.metresTo(at) / roads.topSpeed;
    return outward ? outward[2 * this.nodeAt(at) + 1]! * 0.001 : roads.seconds(this.node, this.nodeAt(at));
  }

  private nodeAt(at: number): NodeIndex {
    return (this.points[at + Point.Node]! | 0) as NodeIndex;
  }
}

/** For one hail, the least that each shuttle could score under `fair`. */
export class Bounds {
  /** Whether `byRoad` can be used: no drive between two nodes is shorter than their path, and speeds are constant. */
  readonly knowsRoads: boolean;
  private readonly points: Float64Array;
  private readonly details: Float64Array;
  private readonly now: number;
  private readonly waitWeight: number;
  private readonly dwell: number;
  private readonly secondsPerMetre: number;
  private readonly stretch: number;
  private readonly origin: TripEnd;
  private readonly destination: TripEnd;
  private readonly directMetres: number;
  private readonly directSeconds: number;
  private readonly longestRide: number;
  /** The least that stops can add to a leg. */
  private readonly leastDetour: number;

  constructor(
    moment: Pick<Situation, 'now' | 'roads' | 'settings'>,
    private readonly request: RideRequest,
    private readonly courses: Courses,
    table: PathTable | undefined,
  ) {
    const { now, roads, settings } = moment;
    const { origin, destination, meetingPoints } = request;
    this.knowsRoads = !((roads.turns && hasShortcuts(roads)) || roads.network?.speedByTime || meetingPoints);
    this.points = courses.points;
    this.details = courses.details;
    this.now = now;
    this.waitWeight = settings.policy.waitWeight;
    this.dwell = settings.fleet.dwell;
    this.secondsPerMetre = 1 / roads.topSpeed;
    this.stretch = roads.leastMetresPerAerialMetre;
    const paths = this.knowsRoads ? table : undefined;
    const { rows } = courses;
    this.origin = new TripEnd(roads, this.points, origin, meetingPoints?.pickups, paths, rows);
    this.destination = new TripEnd(roads, this.points, destination, meetingPoints?.dropoffs, paths, rows.slice(2));
    this.directMetres = meetingPoints
      ? meetingsFor(moment, request).reduce((least, { ride }) => Math.min(least, ride.directMetres), FAR)
      : request.directMetres;
    this.directSeconds = roads.turns ? request.directMetres / roads.topSpeed : request.directSeconds;
    this.longestRide = longestRide(request, settings) + ROUNDING;
    this.leastDetour = hasShortcuts(roads) ? -FAR : 0;
  }

  /**
   * The added metres and the newcomer's wait, with no routing: from the table, or else by air at top speed.
   * It goes backwards over the legs on which the pickup could be, carrying along the cheapest drop-off on a later one.
   * Most of a run's shuttles come no further than this loop, so it is written out in full.
   * `pickups` is given the score and that drop-off for each leg.
   */
  rough(shuttles: readonly number[], scores: Float64Array, pickups?: number[]): void {
    const { points, now, waitWeight, secondsPerMetre, directMetres, leastDetour, stretch } = this;
    const { x: originX, y: originY, radius: originRadius, inward: toOrigin, outward: fromOrigin } = this.origin;
    const { x: goalX, y: goalY, radius: goalRadius, inward: toGoal, outward: fromGoal } = this.destination;
    const { first, last } = this.courses;
    const { appears } = this.request;
    for (let nth = 0; nth < shuttles.length; nth++) {
      const start = first[shuttles[nth]!]!;
      let at = last[shuttles[nth]!]!;
      let least = FAR;
      let laterDropoff = FAR;
      // From the origin and from the destination to the next point, less the distance along the course to it.
      let afterOrigin = -points[at + Point.Metres]!;
      let afterGoal = afterOrigin;
      for (; at >= start; at -= Point.Size) {
        let fetch: number, drive: number, deliver: number, leaveOrigin: number, leaveGoal: number;
        if (toOrigin && fromOrigin && toGoal && fromGoal) {
          const cell = 2 * points[at + Point.Node]!;
          fetch = toOrigin[cell]! * 0.001;
          drive = toOrigin[cell + 1]! * 0.001;
          deliver = toGoal[cell]! * 0.001;
          leaveOrigin = fromOrigin[cell]! * 0.001;
          leaveGoal = fromGoal[cell]! * 0.001;
        } else {
          const x = points[at + Point.X]!;
          const y = points[at + Point.Y]!;
          leaveOrigin = fetch = stretch * (Math.sqrt((x - originX) ** 2 + (y - originY) ** 2) - originRadius);
          leaveGoal = deliver = stretch * (Math.sqrt((x - goalX) ** 2 + (y - goalY) ** 2) - goalRadius);
          drive = fetch * secondsPerMetre;
        }
        const along = points[at + Point.Metres]!;
        const together = leastDetour + positive(along + fetch + directMetres + afterGoal - leastDetour);
        const apart = leastDetour + positive(along + fetch + afterOrigin - leastDetour) + laterDropoff;
        const wait = positive(now + positive(points[at + Point.Time]! - now) + drive - appears);
        const score = together - positive(together - apart) + waitWeight * wait;
        pickups?.push(score, laterDropoff);
        least -= positive(least - score);
        laterDropoff -= positive(laterDropoff - leastDetour - positive(along + deliver + afterGoal - leastDetour));
        afterOrigin = leaveOrigin - along;
        afterGoal = leaveGoal - along;
      }
      scores[nth] = least - ROUNDING;
    }
  }

  /** With real paths, dwells, delays and the promises to those aboard. It gives `room` at most. */
  byRoad(shuttle: number, room: number): number {
    const pickups: number[] = [];
    this.rough([shuttle], UNWANTED, pickups);
    const last = this.courses.last[shuttle]!;
    let least = room + ROUNDING;
    for (let nth = pickups.length - 2, at = this.courses.first[shuttle]!; nth >= 0; nth -= 2, at += Point.Size)
      if (pickups[nth]! < least) least = this.fetchAfter(at, last, least, pickups[nth + 1]!);
    return least - ROUNDING;
  }

  /** The least score with the pickup after this point, if within `room`. Times leave out waits for bookings. */
  private fetchAfter(at: number, last: number, room: number, laterDropoff: number): number {
    const { points, details, origin, destination, request, dwell } = this;
    const drive = origin.secondsFrom(at);
    const there = Math.max(points[at + Point.Time]!, this.now);
    const leaves = Math.max(there, details[at + Detail.Ready]!);
    let time = drive > 0 ? leaves + drive : there;
    let ready = drive > 0 ? time + dwell : leaves;
    const wait = this.waitWeight * positive(time - request.appears);

    const dueBy = (drive > 0 ? time : leaves) + this.longestRide;
    let score = wait + origin.metresFrom(at) - this.legAfter(at, last);
    room = this.dropOff(at, last, room, score + request.directMetres, time, ready, this.directSeconds);
    if (at === last || score + origin.byAir(at + Point.Size) + laterDropoff > room) return room;

    score += origin.metresTo(at + Point.Size);
    for (let next = at + Point.Size; next <= last; next += Point.Size) {
      const seconds = next === at + Point.Size ? origin.secondsTo(next) : details[next + Detail.Seconds]!;
      if (seconds > 0) ready = (time = ready + seconds) + dwell;
      score += this.delayCost(next, time);
      if (score + laterDropoff >= room || time > dueBy) break;
      const onwards = next < last ? destination.byAir(next + Point.Size) : 0;
      const cut = score - this.legAfter(next, last);
      if (cut + destination.byAir(next) + onwards > room) continue;
      const rest = destination.secondsFrom(next);
      if (rest > 0 && ready + rest > dueBy) continue;
      room = this.dropOff(next, last, room, cut + destination.metresFrom(next), time, ready, rest);
    }
    return room;
  }

  /** Drives to the destination, and on along the plan from after this point. Gives the score, if within `room`. */
  private dropOff(
    at: number,
    last: number,
    room: number,
    score: number,
    time: number,
    ready: number,
    drive: number,
  ): number {
    const { details, destination, dwell } = this;
    if (at < last && score + destination.byAir(at + Point.Size) > room) return room;
    if (at < last) score += destination.metresTo(at + Point.Size);
    if (drive > 0) ready = (time = ready + drive) + dwell;
    for (let next = at + Point.Size; next <= last && score < room; next += Point.Size) {
      const seconds = next === at + Point.Size ? destination.secondsTo(next) : details[next + Detail.Seconds]!;
      if (seconds > 0) ready = (time = ready + seconds) + dwell;
      score += this.delayCost(next, time);
    }
    return Math.min(score, room);
  }

  private legAfter(at: number, last: number): number {
    return at < last ? this.points[at + Point.Size + Point.Metres]! - this.points[at + Point.Metres]! : 0;
  }

  /** What serving a stop at this time adds to the score; Infinity if it breaks a promise. */
  private delayCost(at: number, time: number): number {
    const { points, details } = this;
    if (time - ROUNDING > details[at + Detail.Latest]!) return Infinity;
    return this.waitWeight * details[at + Detail.Boarding]! * positive(time - ROUNDING - points[at + Point.Time]!);
  }
}
