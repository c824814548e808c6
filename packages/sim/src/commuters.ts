import { passengerId, seconds, type DemandRow, type Seconds } from '@shuttles/core';
import { keyedRandom } from '@shuttles/core/internal';
import type { NodeFinder, Point } from '@shuttles/roads';
import { rejectSamePlace } from './requests.js';

const MINUTE = 60;
const HOUR = 3600;

/** The working day of the report's study. */
const FIRST_SHIFT = 8 * HOUR;
const LAST_SHIFT = 10 * HOUR;
const LOOKS_BEFORE_SHIFT = 30 * MINUTE;
const LEAVES_BEFORE_SHIFT = 15 * MINUTE;
const SHIFT_LENGTH = 8 * HOUR;

export interface Commuters {
  readonly seed: number;
  readonly count: number;
  /** Neither list may be empty. */
  readonly homes: readonly Point[];
  readonly workplaces: readonly Point[];
  readonly returnTrip: boolean;
  /** Seconds that they wait for the trip home. */
  readonly patience: number;
  readonly maxSnap: number;
}

interface Commute {
  readonly id: string;
  readonly from: Point;
  readonly to: Point;
  readonly appears: number;
  readonly givesUp: number;
  readonly arriveBy: Seconds | null;
}

function commutesOf({ seed, homes, workplaces, returnTrip, patience }: Commuters, person: number): Commute[] {
  const draw = (what: string, choices: number): number => Math.floor(keyedRandom(seed, what, person) * choices);
  const home = homes[draw('home', homes.length)] as Point;
  const work = workplaces[draw('work', workplaces.length)] as Point;
  const shift = FIRST_SHIFT + draw('shift', LAST_SHIFT - FIRST_SHIFT + 1);
  const id = `P${person + 1}`;
  const out = {
    id,
    from: home,
    to: work,
    appears: shift - LOOKS_BEFORE_SHIFT,
    givesUp: shift - LEAVES_BEFORE_SHIFT,
    arriveBy: seconds(shift),
  };
  const done = shift + SHIFT_LENGTH;
  return returnTrip
    ? [out, { id: `${id}-home`, from: work, to: home, appears: done, givesUp: done + patience, arriveBy: null }]
    : [out];
}

function rowFor(
  { id, from, to, appears, givesUp, arriveBy }: Commute,
  row: number,
  finder: NodeFinder,
  maxSnap: number,
): DemandRow {
  const who = { passenger: passengerId(id), row, party: 1, appears: seconds(appears) };
  const origin = finder.nearest(from.x, from.y);
  const destination = finder.nearest(to.x, to.y);
  // A node within reach is a road within reach, and much quicker to find.
  const nearNodes = Math.max(origin.metres, destination.metres) <= maxSnap;
  const offRoad = nearNodes ? 0 : Math.max(finder.metresToRoad(from.x, from.y), finder.metresToRoad(to.x, to.y));
  if (offRoad > maxSnap)
    return {
      ...who,
      reason: 'off_map',
      detail: `a building is ${Math.round(offRoad)} m from the nearest road (limit ${maxSnap} m)`,
    };
  return {
    ...who,
    origin: origin.node,
    destination: destination.node,
    x: from.x,
    y: from.y,
    givesUp: seconds(givesUp),
    arriveBy,
    bookedAt: null,
    cancelsAt: null,
  };
}

/** People with a random home, workplace and shift. Each depends on the seed and their number alone, so a larger count only adds people. */
export function generateCommuters(commuters: Commuters, finder: NodeFinder): DemandRow[] {
  return Array.from({ length: commuters.count }, (_, person) => commutesOf(commuters, person))
    .flat()
    .map((commute, row) => rejectSamePlace(rowFor(commute, row, finder, commuters.maxSnap)));
}
