import type { RideRequest } from '../../demand.js';
import { fullPromises, longestRide, type BrokenPromise } from '../../plan/promises.js';
import type { Situation } from '../../plan/situation.js';
import { metresTo, readyAfter, secondsTo, servedAfter } from '../../plan/timetable.js';
import { priceRide, timeRide } from '../../plan/trial.js';
import type { Stop } from '../../state/shuttle.js';
import { metres, seconds, type Seconds } from '../../units.js';
import type { Offer, Policy, Refusal } from '../policy.js';
import { ROUNDING, screen, type Screen } from './screen.js';

/** A shuttle with no offer gives the reason of the placement that came closest. */
const CLOSENESS: readonly BrokenPromise[] = ['wait', 'seats', 'detour', 'deadline', 'fare'];

/**
 * One shuttle's best offer: the least added metres + waitWeight × added seconds of waiting.
 * The trial alone decides what is allowed and what it costs. The rest only skips
 * placements that it would refuse, or that a lower bound shows cannot win.
 */
class OfferSearch {
  private best: Offer | null = null;
  private reason: BrokenPromise = 'wait';

  constructor(
    private readonly situation: Situation,
    private readonly request: RideRequest,
    private limit: number,
  ) {}

  run(): Offer | Refusal | null {
    if (this.request.party > this.situation.shuttle.seats) return { refuse: 'seats' };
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
    for (let pickup = 0; ; pickup++) {
      const from = previous?.node ?? position.node;
      const toOrigin = roads.metres(from, request.origin);
      // No route from here on reaches the origin sooner, by whatever stops.
      const soonest = servedAt + toOrigin / roads.topSpeed - ROUNDING;
      if (soonest >= request.givesUp || this.waitCost(soonest) > this.limit) return;

      const next = pickup < shuttle.stops.length ? shuttle.stops[pickup] : undefined;
      const pickupAt = servedAfter(servedAt, readyAt, roads.seconds(from, request.origin), request.appears);
      const waitCost = this.waitCost(pickupAt) - ROUNDING;
      if (pickupAt < request.givesUp && waitCost <= this.limit) {
        const onwards = next
          ? roads.metres(request.origin, next.node) - metresTo(situation, previous, next)
          : request.directMetres;
        const bound = waitCost + toOrigin + onwards;
        if (bound <= this.limit) {
          const leavesAt = readyAfter(pickupAt, readyAt, settings.fleet.dwell);
          this.tryDropoffs(pickup, pickupAt, leavesAt, bound);
        }
      }
      if (next === undefined) return;
      servedAt = servedAfter(servedAt, readyAt, secondsTo(situation, previous, next), next.notBefore);
      readyAt = readyAfter(servedAt, readyAt, settings.fleet.dwell);
      previous = next;
    }
  }

  /** `pickupBound` is the newcomer's wait and the detour to fetch them, or their whole ride if they board last. */
  private tryDropoffs(pickup: number, pickupAt: Seconds, leavesAt: Seconds, pickupBound: number): void {
    const { situation, request } = this;
    const { shuttle, roads, settings } = situation;
    const longest = longestRide(request, settings);
    let servedAt = pickupAt;
    let readyAt = leavesAt;
    let previous: Stop | undefined;
    for (let dropoff = pickup; ; dropoff++) {
      const from = previous?.node ?? request.origin;
      const toDestination = roads.metres(from, request.destination);
      if (servedAt + toDestination / roads.topSpeed - ROUNDING > pickupAt + longest) return;

      const next = dropoff < shuttle.stops.length ? shuttle.stops[dropoff] : undefined;
      const dropoffAt = servedAfter(servedAt, readyAt, roads.seconds(from, request.destination), null);
      if (seconds(dropoffAt - pickupAt) > longest) this.fail('detour');
      else if (next === undefined) this.consider(pickup, dropoff, pickupBound + (previous ? toDestination : 0));
      else {
        const skipped = previous ? metresTo(situation, previous, next) : roads.metres(from, next.node);
        this.consider(
          pickup,
          dropoff,
          pickupBound + toDestination + roads.metres(request.destination, next.node) - skipped,
        );
      }
      if (next === undefined) return;
      servedAt = servedAfter(
        servedAt,
        readyAt,
        previous ? secondsTo(situation, previous, next) : roads.seconds(from, next.node),
        next.notBefore,
      );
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

export const screenOf = (policy: Policy): Screen | undefined => (policy === fair ? screen : undefined);
