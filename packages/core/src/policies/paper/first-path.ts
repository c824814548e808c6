import type { RideRequest } from '../../events/passenger-facts.js';
import { aerialMetres, type Situation } from '../../plan/situation.js';
import { metres, type NodeIndex } from '../../units.js';
import type { Verdict } from '../policy.js';
import { goingBackwards, wrongDirection } from './filters.js';
import { groupByDestination, Verdicts, type Group } from './verdicts.js';

const SLACK_METRES = 0.001;

/** Algorithm 2: fit other destinations, nearest first, in before the first group's. */
function createInitialPath(
  { roads, settings, position }: Situation,
  last: NodeIndex,
  nearestFirst: Group[],
  verdicts: Verdicts,
): void {
  let added = { node: position.node, count: 0, metresTo: 0 };
  for (const group of nearestFirst) {
    const planMetres = added.metresTo + roads.metres(added.node, last);
    const limitMetres = metres((1 + settings.policy.firstPathTolerance) * planMetres);
    const toGroup = roads.metres(added.node, group.destination);
    const deviationMetres = metres(toGroup + roads.metres(group.destination, last));
    const figures = { deviationMetres, limitMetres };
    const fits = metres(deviationMetres - limitMetres) <= SLACK_METRES;
    if (
      verdicts.addPassengers(
        group,
        fits ? { dropoff: added.count, why: 'first_path', figures } : { refuse: 'deviation', figures },
      )
    ) {
      added = { node: group.destination, count: added.count + 1, metresTo: added.metresTo + toGroup };
    }
  }
}

/** Section 2.1 of the report: an empty shuttle chooses its first group, then whoever fits on the way. */
export function chooseFirstPassengers(situation: Situation, passengers: readonly RideRequest[]): Verdict[] {
  const { roads, shuttle, position } = situation;
  const here = position.node;
  const byAir = (group: Group): number => aerialMetres(roads, roads.x(here), roads.y(here), group.destination);
  const verdicts = new Verdicts(shuttle.seats);

  // A party too large for the shuttle must not set its course.
  const candidates = verdicts.sift(verdicts.sift(passengers, goingBackwards(here, [])), verdicts.lackOfSeats);
  const groups = groupByDestination(candidates);
  if (groups.length === 0) return verdicts.given;
  const first = groups.reduce((farthest, group) => (byAir(group) > byAir(farthest) ? group : farthest));
  verdicts.addPassengers(first, { dropoff: 0, why: 'first_group', figures: { aerialMetres: byAir(first) } });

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
