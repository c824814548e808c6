import type { RideRequest, Walk } from '../demand.js';
import { costOf } from '../fares.js';
import { arrivalAfter } from '../speeds.js';
import { metres, micros, seconds, type Metres, type Seconds } from '../units.js';
import { aerialMetres, type Situation } from './situation.js';

export const walkDefaults = { maxWalk: 0, walkSpeed: 1.3, walkWeight: 1 } as const;

/** A pickup and a drop-off, by their positions in a request's `meetingPoints`. */
export interface MeetingChoice {
  readonly pickup: number;
  readonly dropoff: number;
}

/** A way to serve a request, and the ride that is left between its two walks. */
export interface Meeting {
  readonly choice: MeetingChoice;
  readonly pickup: Walk;
  readonly dropoff: Walk;
  /** All the way from where they stand. */
  readonly metresBefore: Metres;
  readonly setsOff: Seconds;
  readonly secondsAfter: Seconds;
  /** It appears once they are at the pickup, and is due early enough for the walk after. */
  readonly ride: RideRequest;
  /** What the walks add to a score. */
  readonly cost: Metres;
}

type WalkContext = Pick<Situation, 'now' | 'roads' | 'settings'>;

const upToMillisecond = (time: number): Seconds => (Math.ceil(time * 1000) / 1000) as Seconds;

/** Undefined where the two points are one, or the walks alone would take too long. */
export function meetingAt(
  { now, roads, settings }: WalkContext,
  request: RideRequest,
  choice: MeetingChoice,
): Meeting | undefined {
  const { meetingPoints, ...trip } = request;
  const pickup = meetingPoints?.pickups[choice.pickup];
  const dropoff = meetingPoints?.dropoffs[choice.dropoff];
  if (pickup === undefined || dropoff === undefined || pickup.node === dropoff.node) return undefined;
  const { walkSpeed = walkDefaults.walkSpeed, walkWeight = walkDefaults.walkWeight, waitWeight } = settings.policy;

  const metresBefore = metres(aerialMetres(roads, trip.x, trip.y, trip.origin) + pickup.metres);
  // Nobody sets off before they know where to.
  const setsOff = pickup.metres === 0 ? trip.appears : seconds(Math.max(now, trip.appears));
  const appears = pickup.metres === 0 ? setsOff : seconds(setsOff + upToMillisecond(metresBefore / walkSpeed));
  const secondsAfter = upToMillisecond(dropoff.metres / walkSpeed);
  const arriveBy = trip.arriveBy === null ? null : seconds(trip.arriveBy - secondsAfter);
  if (arriveBy !== null && arriveBy < 0) return undefined;

  const directMetres = roads.metres(pickup.node, dropoff.node);
  const directSeconds = seconds(arrivalAfter(roads, appears, roads.seconds(pickup.node, dropoff.node)) - appears);
  // Nobody walks in order to pay more than they would alone from door to door, where that is allowed.
  const mayRideFromDoor = meetingPoints?.pickups[0]?.metres === 0 && meetingPoints.dropoffs[0]?.metres === 0;
  const soloMicros = micros(
    Math.min(costOf(directMetres, settings.tariff), mayRideFromDoor ? trip.soloMicros : Infinity),
  );
  const [origin, destination] = [pickup.node, dropoff.node];
  const ride = { ...trip, origin, destination, appears, arriveBy, directMetres, directSeconds, soloMicros };
  const cost = metres(walkWeight * (pickup.metres + dropoff.metres) + waitWeight * (appears - trip.appears));
  return { choice, pickup, dropoff, metresBefore, setsOff, secondsAfter, ride, cost };
}

/** Every shuttle that hears a hail asks the same. */
let latest: (WalkContext & { readonly request: RideRequest; readonly meetings: readonly Meeting[] }) | undefined;

/** The ways to serve a request, the least costly first. */
export function meetingsFor({ now, roads, settings }: WalkContext, request: RideRequest): readonly Meeting[] {
  if (latest?.request === request && latest.now === now && latest.roads === roads && latest.settings === settings)
    return latest.meetings;
  const { pickups = [], dropoffs = [] } = request.meetingPoints ?? {};
  const meetings = pickups
    .flatMap((_, pickup) =>
      dropoffs.flatMap((_, dropoff) => meetingAt({ now, roads, settings }, request, { pickup, dropoff }) ?? []),
    )
    .sort((one, other) => one.cost - other.cost);
  latest = { now, roads, settings, request, meetings };
  return meetings;
}
