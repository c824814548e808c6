import type { RideRequest } from '../../events/passenger-facts.js';
import { emptyStop } from '../../plan/placement.js';
import type { Situation } from '../../plan/situation.js';
import { timetable } from '../../plan/timetable.js';
import { seatsTaken, type Rider, type Stop, type Trip } from '../../state/shuttle.js';
import { seconds, type NodeIndex, type Seconds } from '../../units.js';
import type { Lift, Refusal, Verdict } from '../policy.js';
import { goingBackwards, wrongDirection } from './filters.js';
import { groupByDestination, Verdicts } from './verdicts.js';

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
  lift: Lift,
): Lift | Refusal {
  const { shuttle, position, settings, now } = situation;
  const originalSeconds = timeToStopOf(first, situation, shuttle.stops);
  const changeSeconds = timeToStopOf(first, situation, [emptyStop(position.node, null), ...changed]);
  const limitSeconds = seconds(settings.policy.maxDetour * originalSeconds);
  const availableSeconds = seconds(arriveBy - now);
  if (changeSeconds >= limitSeconds)
    return { refuse: 'detour', figures: { changeSeconds, originalSeconds, limitSeconds } };
  if (changeSeconds > availableSeconds) return { refuse: 'deadline', figures: { changeSeconds, availableSeconds } };
  return { ...lift, figures: { ...lift.figures, changeSeconds, originalSeconds, limitSeconds, availableSeconds } };
}

/** Algorithm 8, lines 11 to 39: where a destination goes in the plan. */
function placeDestination(situation: Situation, plan: readonly Stop[], destination: NodeIndex): Lift | Refusal {
  const { roads, shuttle, position } = situation;
  const planned = plan.findIndex((stop) => stop.node === destination);
  if (planned >= 0) return { dropoff: planned, why: 'planned_stop' };

  for (const [dropoff, target] of plan.entries()) {
    const previous = plan[dropoff - 1]?.node ?? position.node;
    const figures = {
      toDestinationMetres: roads.metres(previous, destination),
      toNextStopMetres: roads.metres(previous, target.node),
    };
    if (figures.toDestinationMetres >= figures.toNextStopMetres) continue;

    const lift = { dropoff, why: 'nearer_than_next', figures };
    const first = shuttle.riders[0];
    if (first === undefined || first.arriveBy === null || dropoff > stopIndexOf(first, plan)) return lift;
    return checkFirstRider(
      situation,
      first,
      first.arriveBy,
      plan.toSpliced(dropoff, 0, emptyStop(destination, null)),
      lift,
    );
  }
  return { dropoff: plan.length, why: 'last_stop' };
}

/** Section 2.3 of the report, Algorithms 4 to 9: a shuttle with riders meets more. */
export function addPassengersOnTheRoad(
  situation: Situation,
  trip: Trip,
  passengers: readonly RideRequest[],
): Verdict[] {
  const { shuttle, position } = situation;
  const verdicts = new Verdicts(shuttle.seats - seatsTaken(shuttle));
  const lastStop = shuttle.stops.at(-1)?.node ?? position.node;
  const sameWay = verdicts.sift(passengers, wrongDirection(situation, trip.origin, lastStop));
  const forwards = verdicts.sift(sameWay, goingBackwards(position.node, trip.stopsMade));

  const plan = shuttle.stops.slice();
  for (const group of groupByDestination(forwards)) {
    const choice = placeDestination(situation, plan, group.destination);
    const boarded = verdicts.addPassengers(group, choice);
    if (boarded && 'dropoff' in choice && choice.why !== 'planned_stop')
      plan.splice(choice.dropoff, 0, emptyStop(group.destination, null));
  }
  return verdicts.given;
}
