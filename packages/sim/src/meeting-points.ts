import {
  InputError,
  type NodeIndex,
  type Policy,
  type RideRequest,
  type Rules,
  type Walk,
  type WantedTrip,
} from '@shuttles/core';
import { aerialMetres, choosesMeetingPoints, grouped, walkDefaults } from '@shuttles/core/internal';
import type { NodeFinder } from '@shuttles/roads';

/** At each end. A shuttle tries every pair, so the time of a hail grows with the square of this. */
const MOST_POINTS = 5;
/** Points closer together than this share of the limit are much alike. */
const LEAST_SPACING = 0.2;

type MeetingPoints = NonNullable<RideRequest['meetingPoints']>;

export interface NoMeetingPoint {
  readonly reason: 'no_stop' | 'same_stop';
  readonly detail: string;
}

/** The nearest place, and then those that shorten the ride the most for their walk, kept apart from one another. */
function fewOf(
  walks: readonly Walk[],
  { roads, settings }: Rules,
  limit: number,
  rideFrom: (node: NodeIndex) => number,
): Walk[] {
  if (walks.length <= MOST_POINTS) return walks.slice();
  const { walkWeight = walkDefaults.walkWeight } = settings.policy;
  const ranked = walks
    .map((walk) => ({ walk, rank: rideFrom(walk.node) + walkWeight * walk.metres }))
    .sort((one, other) => one.rank - other.rank);
  const chosen = walks.slice(0, 1);
  for (const { walk } of ranked) {
    const apart = ({ node }: Walk): number => aerialMetres(roads, roads.x(node), roads.y(node), walk.node);
    if (chosen.length < MOST_POINTS && chosen.every((other) => apart(other) > LEAST_SPACING * limit)) chosen.push(walk);
  }
  return walks.filter((walk) => chosen.includes(walk));
}

/** Where someone could board and alight, nearest first. Undefined if that is only at their doors. */
export function meetingPointsOf(
  trip: WantedTrip,
  rules: Rules,
  finder: NodeFinder,
): MeetingPoints | NoMeetingPoint | undefined {
  const { roads, settings } = rules;
  const { origin, destination } = trip;
  const limit = trip.maxWalk ?? (trip.wheelchairs ? 0 : (settings.policy.maxWalk ?? walkDefaults.maxWalk));
  if (!finder.hasStops && (limit === 0 || !choosesMeetingPoints(settings))) return undefined;

  function walksFrom(node: NodeIndex, maxMetres: number): Walk[] {
    const walks = finder.walksFrom?.(node, Math.max(0, maxMetres)) ?? [];
    return finder.hasStops || walks[0]?.node === node
      ? walks
      : [{ node, metres: 0 as Walk['metres'], edges: [] }, ...walks];
  }
  // The way from where they stand to the street counts too.
  const pickups = walksFrom(origin, limit - aerialMetres(roads, trip.x, trip.y, origin));
  const dropoffs = walksFrom(destination, limit);
  const [[pickup], [dropoff]] = [pickups, dropoffs];
  if (pickup === undefined || dropoff === undefined) {
    const end = pickup === undefined ? (dropoff === undefined ? 'origin or the destination' : 'origin') : 'destination';
    const why = trip.wheelchairs && trip.maxWalk === undefined ? ', which is the limit for a wheelchair user' : '';
    return { reason: 'no_stop', detail: `no stop is within a walk of ${grouped(limit)} m of the ${end}${why}` };
  }
  if (pickup.node === dropoff.node) {
    return { reason: 'same_stop', detail: 'one stop is the nearest to both the origin and the destination' };
  }
  if (!finder.hasStops && pickups.length + dropoffs.length === 2) return undefined;
  return {
    pickups: fewOf(pickups, rules, limit, (node) => roads.metres(node, destination)),
    dropoffs: fewOf(dropoffs, rules, limit, (node) => roads.metres(origin, node)),
  };
}

/** Whoever is seen boards on the spot, and that need not be a stop. */
export function checkPolicyFitsStops({ name, look }: Policy, { hasStops }: NodeFinder): void {
  if (!hasStops || look === undefined) return;
  const problem = `the policy ${name} takes people aboard wherever it sees them, so it cannot keep to stops.`;
  throw new InputError({ problem, remedy: 'Set policy.name to fair, or run without stops.file.' });
}
