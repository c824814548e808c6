import type { RideRequest } from '../../demand.js';
import { dropoffApproach, pickupApproach } from '../../plan/placement.js';
import { fullPromises, longestRide, type BrokenPromise } from '../../plan/promises.js';
import { aerialMetres, type Situation } from '../../plan/situation.js';
import { metresTo, readyAfter, servedAfter, stopTime } from '../../plan/timetable.js';
import { priceRide, timeRide } from '../../plan/trial.js';
import { hasShortcuts, isAt, metresBetween, secondsBetween, type Approach } from '../../roads.js';
import type { Stop } from '../../state/shuttle.js';
import { metres, seconds, type NodeIndex, type Seconds } from '../../units.js';
import type { Offer, Policy, Refusal } from '../policy.js';
import { ROUNDING } from './bounds.js';

/** A shuttle with no offer gives the reason of the placement that came closest. */
const CLOSENESS: readonly BrokenPromise[] = ['wait', 'seats', 'wheelchair', 'detour', 'deadline', 'shift', 'fare'];

function leastByAir({ roads }: Situation, from: NodeIndex, to: NodeIndex): number {
  return roads.leastMetresPerAerialMetre * aerialMetres(roads, roads.x(from), roads.y(from), to) - ROUNDING;
}

/** No drive between the two nodes is shorter, by whatever stops. */
function leastMetres(situation: Situation, from: NodeIndex, to: NodeIndex): number {
  const { roads } = situation;
  return roads.turns || hasShortcuts(roads) ? leastByAir(situation, from, to) : roads.metres(from, to);
}

function metresBeyondAir(situation: Situation): number {
  const { shuttle, position } = situation;
  return shuttle.stops.reduce((sum, stop, index) => {
    const previous = shuttle.stops[index - 1];
    return sum + metresTo(situation, previous, stop) - leastByAir(situation, (previous ?? position).node, stop.node);
  }, 0);
}

/** A stop of the plan, or the shuttle's position before the first, with the stop that follows it. */
interface Gap {
  readonly index: number;
  readonly previous: Stop | undefined;
  readonly next: Stop | undefined;
  readonly servedAt: Seconds;
  readonly readyAt: Seconds;
}

/**
 * One shuttle's best offer: the least added metres + waitWeight × added seconds of waiting.
 * The trial alone decides what is allowed and what it costs. The rest only skips
 * placements that it would refuse, or that a lower bound shows cannot win.
 */
class OfferSearch {
  private best: Offer | null = null;
  private reason: BrokenPromise = 'wait';
  /** The most by which more stops could shorten the plan: 0, unless paths are other than the shortest. */
  private mostSaved = 0;

  constructor(
    private readonly situation: Situation,
    private readonly request: RideRequest,
    private limit: number,
  ) {}

  run(): Offer | Refusal | null {
    if (this.request.party > this.situation.shuttle.seats) return { refuse: 'seats' };
    if (hasShortcuts(this.situation.roads)) this.mostSaved = metresBeyondAir(this.situation);
    this.tryPickups();
    return this.best ?? (this.limit === Infinity ? { refuse: this.reason } : null);
  }

  private fail(reason: BrokenPromise): void {
    if (CLOSENESS.indexOf(reason) > CLOSENESS.indexOf(this.reason)) this.reason = reason;
  }

  private waitCost(pickupAt: number): number {
    return this.situation.settings.policy.waitWeight * Math.max(0, pickupAt - this.request.appears);
  }

  private tryPickups(): void {
    const { situation, request } = this;
    const { shuttle, position, roads, settings } = situation;
    let servedAt = position.time;
    let readyAt = shuttle.readyAt;
    let previous: Stop | undefined;
    for (let index = 0; ; index++) {
      const from = previous ?? position;
      const soonest = servedAt + leastMetres(situation, from.node, request.origin) / roads.topSpeed - ROUNDING;
      if (soonest >= request.givesUp || this.waitCost(soonest) - this.mostSaved > this.limit) return;

      const next = index < shuttle.stops.length ? shuttle.stops[index] : undefined;
      const gap = { index, previous, next, servedAt, readyAt };
      const direct = pickupApproach(roads, from, request, undefined);
      const onTheWay = next && roads.turns ? pickupApproach(roads, from, request, next) : direct;
      if (isAt(roads, direct, onTheWay)) this.tryPickup(gap, direct, index, Infinity);
      else {
        this.tryPickup(gap, direct, index, index);
        this.tryPickup(gap, onTheWay, index + 1, Infinity);
      }
      if (next === undefined) return;
      servedAt = stopTime(situation, previous, next, servedAt, readyAt);
      readyAt = readyAfter(servedAt, readyAt, settings.fleet.dwell);
      previous = next;
    }
  }

  /** One pickup, with each drop-off from `first` to `last`. */
  private tryPickup(gap: Gap, origin: Approach, first: number, last: number): void {
    const { situation, request } = this;
    const { shuttle, position, roads, settings } = situation;
    const start = gap.previous ?? position;
    const toOrigin = secondsBetween(roads, start, origin);
    const pickupAt = servedAfter(roads, gap.servedAt, gap.readyAt, toOrigin, request.appears);
    const waitCost = this.waitCost(pickupAt) - ROUNDING;
    if (pickupAt >= request.givesUp || waitCost - this.mostSaved > this.limit) return;
    const onwards = gap.next
      ? metresBetween(roads, origin, gap.next) - metresTo(situation, gap.previous, gap.next)
      : request.directMetres;
    // The newcomer's wait and the detour to fetch them, or their whole ride if they board last.
    const bound = waitCost + metresBetween(roads, start, origin) + onwards;
    if (bound > this.limit && !hasShortcuts(roads)) return;

    const longest = longestRide(request, settings);
    let servedAt = pickupAt;
    let readyAt = readyAfter(pickupAt, gap.readyAt, settings.fleet.dwell);
    let previous: Stop | undefined;
    for (let dropoff = gap.index; dropoff <= last; dropoff++) {
      const from = previous ?? origin;
      const soonest = servedAt + leastMetres(situation, from.node, request.destination) / roads.topSpeed - ROUNDING;
      if (soonest > pickupAt + longest) return;

      const next = dropoff < shuttle.stops.length ? shuttle.stops[dropoff] : undefined;
      if (dropoff >= first) {
        const destination = dropoffApproach(roads, from, request.destination, next);
        const dropoffAt = servedAfter(roads, servedAt, readyAt, secondsBetween(roads, from, destination), null);
        const toDestination = metresBetween(roads, from, destination);
        if (seconds(dropoffAt - pickupAt) > longest) this.fail('detour');
        else if (next === undefined) this.consider(gap.index, dropoff, bound + (previous ? toDestination : 0));
        else {
          const skipped = previous ? metresTo(situation, previous, next) : metresBetween(roads, from, next);
          this.consider(gap.index, dropoff, bound + toDestination + metresBetween(roads, destination, next) - skipped);
        }
      }
      if (next === undefined) return;
      servedAt = previous
        ? stopTime(situation, previous, next, servedAt, readyAt)
        : servedAfter(roads, servedAt, readyAt, secondsBetween(roads, from, next), next.notBefore);
      readyAt = readyAfter(servedAt, readyAt, settings.fleet.dwell);
      previous = next;
    }
  }

  private consider(pickup: number, dropoff: number, bound: number): void {
    if (bound > this.limit) return;
    const { situation, request } = this;
    const promises = fullPromises(request, situation.settings, request.soloMicros);
    const trial = timeRide(promises, situation, request, { pickup, dropoff });
    if (typeof trial === 'string') return this.fail(trial);
    const score = metres(trial.addedMetres + situation.settings.policy.waitWeight * trial.addedWait);
    if (this.best === null ? score > this.limit : score >= this.limit) return;
    if (priceRide(situation, trial).broken !== null) return this.fail('fare');
    this.best = {
      pickup,
      dropoff,
      score,
      figures: { addedMetres: trial.addedMetres, addedWaitSeconds: trial.addedWait },
    };
    this.limit = score;
  }
}

/** Door to door: each shuttle offers its cheapest places for a pickup and a drop-off that keep every promise. */
export const fair: Policy = {
  name: 'fair',
  promises: true,
  offer: (situation, request, scoreToBeat) => new OfferSearch(situation, request, scoreToBeat).run(),
};
