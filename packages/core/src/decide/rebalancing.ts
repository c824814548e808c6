import type { Figures } from '../events/format-2.js';
import { keyedRandom } from '../keyed-random.js';
import { aerialMetres, type Situation } from '../plan/situation.js';
import type { HeardHail } from '../state/run-state.js';
import { comingShift, type Shuttle } from '../state/shuttle.js';
import { metres, seconds, type NodeIndex, type Seconds } from '../units.js';

// A shuttle takes the hails that it has heard as a sample of those to come, and of where its rivals stand.

/** An idle shuttle thinks again this often, if it has heard a hail meanwhile. */
const THINKS_EVERY = 120;
/** After so long a silence, what it heard says nothing of the next hail. */
const FORGOTTEN_AFTER = 1800;
const FEWEST_HAILS = 4;
/** The share of its rivals that it takes to be free at any moment. */
const FREE_RIVALS = 1 / 3;
/** It stays where it expects this much of an equal share of the hails. Moving whenever it could gain, all would gather in the middle. */
const ENOUGH = 1 / 3;
/** A metre that a passenger need not wait for is worth this many of empty driving. */
const WORTH_OF_A_METRE = 12;

export interface Rebalancing {
  readonly to: NodeIndex;
  readonly figures: Figures;
}

const idleSince = (shuttle: Shuttle, now: number): number =>
  Math.max(shuttle.arrivedAt, shuttle.readyAt, comingShift(shuttle, now)?.from ?? 0);

/** The first time, at `now` or after it, at which a standing shuttle thinks about moving; none until it hears more. */
export function nextThought(shuttle: Shuttle, heard: readonly HeardHail[], now: number): Seconds | undefined {
  const rounds = Math.max(0, Math.ceil(seconds(now - idleSince(shuttle, now)) / THINKS_EVERY));
  const time = seconds(idleSince(shuttle, now) + rounds * THINKS_EVERY);
  return time - (heard.at(-1)?.time ?? -Infinity) < (rounds === 0 ? FORGOTTEN_AFTER : THINKS_EVERY) ? time : undefined;
}

/** What a shuttle can expect of one hail, or of each on average. */
interface Prospect {
  /** That it is nearer than every rival. */
  readonly chance: number;
  /** By how much, counting 0 where it is not. */
  readonly leadMetres: number;
}

/** Each rival stands at one of the places that lie `distances` from the hail, in rising order. */
function prospectOf(ownMetres: number, distances: Float64Array, rivals: number): Prospect {
  let [chance, leadMetres] = [0, 0];
  for (let rank = distances.length - 1; rank >= 0 && distances[rank]! > ownMetres; rank--) {
    const noneNearer = (1 - rank / distances.length) ** rivals;
    leadMetres += (noneNearer - chance) * (distances[rank]! - ownMetres);
    chance = noneNearer;
  }
  return { chance, leadMetres };
}

const sumOf = (prospects: readonly Prospect[], part: keyof Prospect): number =>
  prospects.reduce((sum, prospect) => sum + prospect[part], 0);
const meanOf = (prospects: readonly Prospect[], part: keyof Prospect): number =>
  sumOf(prospects, part) / prospects.length;

/** Where an idle shuttle would serve better: the place of one hail, drawn so that the fleet spreads as the demand does. */
export function betterPlace(
  { shuttle, roads, now, settings }: Pick<Situation, 'shuttle' | 'roads' | 'settings' | 'now'>,
  heard: readonly HeardHail[],
): Rebalancing | undefined {
  // Only at set times, so that a run which is taken up again thinks at the same ones.
  if (heard.length < FEWEST_HAILS || nextThought(shuttle, heard, now) !== now) return undefined;
  const drawn = heard[Math.floor(keyedRandom(settings.seed, shuttle.id, Math.round(now)) * heard.length)]!;
  if (drawn.node === shuttle.node) return undefined;

  const hailsWon = heard.filter(({ won }) => won).length;
  const rivals = Math.max(1, Math.round(FREE_RIVALS * ((heard.length + 1) / (hailsWon + 1) - 1)));
  const byAir = (from: NodeIndex, to: NodeIndex): number => aerialMetres(roads, roads.x(from), roads.y(from), to);
  const spreads = heard.map(({ node }) =>
    Float64Array.from(heard, (other) => byAir(other.node, node))
      .sort()
      .subarray(1),
  );
  const prospectsAt = (place: NodeIndex): Prospect[] =>
    heard.map(({ node }, index) => prospectOf(byAir(place, node), spreads[index]!, rivals));

  const here = prospectsAt(shuttle.node);
  // Hails that it should have won while standing here, and did not, show that others stand here too.
  const missed = here.filter((_, index) => heard[index]!.time >= idleSince(shuttle, now));
  const sharers = 1 + sumOf(missed, 'chance');
  const equalShare = 1 / (rivals + 1);
  if (meanOf(here, 'chance') / sharers > ENOUGH * equalShare) return undefined;

  // The hail that was drawn would only flatter its own place.
  const there = prospectsAt(drawn.node).filter((_, index) => heard[index] !== drawn);
  const leadGained = meanOf(there, 'leadMetres') - meanOf(here, 'leadMetres') / sharers;
  // Where all hail from one place, as at a station, no lead is to be had there, and yet its share of them is fetched sooner.
  const nearer =
    heard.reduce((sum, { node }) => sum + byAir(shuttle.node, node) - byAir(drawn.node, node), 0) / heard.length;
  const gain = Math.max(leadGained / Math.max(meanOf(there, 'chance'), equalShare), equalShare * nearer);
  if (WORTH_OF_A_METRE * gain <= roads.metres(shuttle.node, drawn.node)) return undefined;
  return { to: drawn.node, figures: { hailsHeard: heard.length, hailsWon, expectedGainMetres: metres(gain) } };
}
