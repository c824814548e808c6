import type { RideRequest } from '../../demand.js';
import { dropoffApproachIn, emptyStop } from '../../plan/placement.js';
import { aerialMetres, type Situation } from '../../plan/situation.js';
import { timetable } from '../../plan/timetable.js';
import { seatsTaken, type Rider, type Stop, type Trip } from '../../state/shuttle.js';
import { metres, seconds, type NodeIndex, type Seconds } from '../../units.js';
import type { Lift, Policy, Verdict } from '../policy.js';
import {
  goingBackwards,
  groupByDestination,
  Verdicts,
  wrongDirection,
  type DestinationGroup,
  type DropoffChoice,
  type OnCheck,
  type PaperCheck,
} from './filters.js';

const SLACK_METRES = 0.001;

/** A place in the plan that a rule gives outright. */
const placedBy = (algorithm: number | null, lift: Lift & { why: string }): DropoffChoice => ({
  lift,
  checks: [{ check: lift.why, algorithm, passed: true, figures: lift.figures ?? {} }],
});

/** Algorithm 2: fit other destinations, nearest first, in before the first group's. */
function createInitialPath(
  { roads, settings, position }: Situation,
  last: NodeIndex,
  nearestFirst: DestinationGroup[],
  verdicts: Verdicts,
): void {
  let added = { node: position.node, count: 0, metresTo: 0 };
  for (const group of nearestFirst) {
    const planMetres = added.metresTo + roads.metres(added.node, last);
    const limitMetres = metres((1 + settings.policy.firstPathTolerance) * planMetres);
    const toGroup = roads.metres(added.node, group.destination);
    const deviationMetres = metres(toGroup + roads.metres(group.destination, last));
    const figures = { deviationMetres, limitMetres };
    const passed = metres(deviationMetres - limitMetres) <= SLACK_METRES;
    const lift = { dropoff: added.count, why: 'first_path', figures };
    if (verdicts.addPassengers(group, { lift, checks: [{ check: 'deviation', algorithm: 2, passed, figures }] })) {
      added = { node: group.destination, count: added.count + 1, metresTo: added.metresTo + toGroup };
    }
  }
}

/** Section 2.1 of the report: an empty shuttle chooses its first group, then whoever fits on the way. */
function chooseFirstPassengers(situation: Situation, passengers: readonly RideRequest[], onCheck?: OnCheck): Verdict[] {
  const { roads, shuttle, position } = situation;
  const here = position.node;
  const byAir = (group: DestinationGroup): number =>
    aerialMetres(roads, roads.x(here), roads.y(here), group.destination);
  const verdicts = new Verdicts(shuttle.seats, onCheck);

  // A party too large for the shuttle must not set its course.
  const candidates = verdicts.sift(verdicts.sift(passengers, goingBackwards(here, [])), verdicts.lackOfSeats);
  const groups = groupByDestination(candidates);
  if (groups.length === 0) return verdicts.given;
  const first = groups.reduce((farthest, group) => (byAir(group) > byAir(farthest) ? group : farthest));
  verdicts.addPassengers(
    first,
    placedBy(null, { dropoff: 0, why: 'first_group', figures: { aerialMetres: byAir(first) } }),
  );

  const others = candidates.filter((passenger) => passenger.destination !== first.destination);
  const sameWay = groupByDestination(verdicts.sift(others, wrongDirection(situation, here, first.destination)));
  createInitialPath(
    situation,
    first.destination,
    sameWay.sort((one, other) => byAir(one) - byAir(other)),
    verdicts,
  );
  return verdicts.given;
}

const stopIndexOf = (rider: Rider, stops: readonly Stop[]): number =>
  stops.findIndex((stop) => stop.alighting.includes(rider.id));

/** Algorithm 6: the time from here to a rider's stop, along these stops. */
const timeToStopOf = (rider: Rider, situation: Situation, stops: readonly Stop[]): Seconds =>
  seconds((timetable(situation, stops)[stopIndexOf(rider, stops)] ?? situation.now) - situation.now);

/** Algorithm 8, lines 24 to 26: a detour must not make the first rider's trip too long, or late for work. */
function checkFirstRider(
  situation: Situation,
  first: Rider,
  arriveBy: Seconds,
  changed: readonly Stop[],
  { lift, checks }: DropoffChoice,
): DropoffChoice {
  const { shuttle, position, settings, now } = situation;
  const originalSeconds = timeToStopOf(first, situation, shuttle.stops);
  const changeSeconds = timeToStopOf(first, situation, [emptyStop(position, null), ...changed]);
  const limitSeconds = seconds(settings.policy.maxDetour * originalSeconds);
  const availableSeconds = seconds(arriveBy - now);
  const [detour, deadline] = [
    { changeSeconds, originalSeconds, limitSeconds },
    { changeSeconds, availableSeconds },
  ];
  const ofFirstRider: PaperCheck[] = [
    { check: 'detour', algorithm: 8, passed: changeSeconds < limitSeconds, figures: detour },
    { check: 'deadline', algorithm: 8, passed: changeSeconds <= availableSeconds, figures: deadline },
  ];
  return {
    lift: { ...lift, figures: { ...lift.figures, ...detour, ...deadline } },
    checks: [...checks, ...ofFirstRider],
  };
}

/** Algorithm 8, lines 11 to 39: where a destination goes in the plan. */
function placeDestination(situation: Situation, plan: readonly Stop[], destination: NodeIndex): DropoffChoice {
  const { roads, shuttle, position } = situation;
  const planned = plan.findIndex((stop) => stop.node === destination);
  if (planned >= 0) return placedBy(8, { dropoff: planned, why: 'planned_stop' });

  for (const [dropoff, target] of plan.entries()) {
    const previous = plan[dropoff - 1]?.node ?? position.node;
    const figures = {
      toDestinationMetres: roads.metres(previous, destination),
      toNextStopMetres: roads.metres(previous, target.node),
    };
    if (figures.toDestinationMetres >= figures.toNextStopMetres) continue;

    const choice = placedBy(8, { dropoff, why: 'nearer_than_next', figures });
    const first = shuttle.riders[0];
    if (first === undefined || first.arriveBy === null || dropoff > stopIndexOf(first, plan)) return choice;
    return checkFirstRider(
      situation,
      first,
      first.arriveBy,
      plan.toSpliced(dropoff, 0, emptyStop(dropoffApproachIn(situation, plan, dropoff, destination), null)),
      choice,
    );
  }
  return placedBy(8, { dropoff: plan.length, why: 'last_stop' });
}

/** Section 2.3 of the report, Algorithms 4 to 9: a shuttle with riders meets more. */
function addPassengersOnTheRoad(
  situation: Situation,
  trip: Trip,
  passengers: readonly RideRequest[],
  onCheck?: OnCheck,
): Verdict[] {
  const { shuttle, position } = situation;
  const verdicts = new Verdicts(shuttle.seats - seatsTaken(shuttle), onCheck);
  const lastStop = shuttle.stops.at(-1)?.node ?? position.node;
  const sameWay = verdicts.sift(passengers, wrongDirection(situation, trip.origin, lastStop));
  const forwards = verdicts.sift(sameWay, goingBackwards(position.node, trip.stopsMade));

  const plan = shuttle.stops.slice();
  for (const group of groupByDestination(forwards)) {
    const choice = placeDestination(situation, plan, group.destination);
    const { dropoff, why } = choice.lift;
    if (verdicts.addPassengers(group, choice) && why !== 'planned_stop')
      plan.splice(dropoff, 0, emptyStop(dropoffApproachIn(situation, plan, dropoff, group.destination), null));
  }
  return verdicts.given;
}

/** The verdicts of `paper`. `onCheck` is told of each check as it is made. */
export function paperVerdicts(situation: Situation, passengers: readonly RideRequest[], onCheck?: OnCheck): Verdict[] {
  const { trip } = situation.shuttle;
  return trip === null
    ? chooseFirstPassengers(situation, passengers, onCheck)
    : addPassengersOnTheRoad(situation, trip, passengers, onCheck);
}

/** The policy of Bucchiarone and Congiu, "Distributed Autonomous Shuttles" (2020). */
export const paper: Policy = { name: 'paper', look: (situation, passengers) => paperVerdicts(situation, passengers) };
