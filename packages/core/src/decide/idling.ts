import type { Figures } from '../events/format-2.js';
import { keyedRandom } from '../keyed-random.js';
import { isAt, secondsBetween, towards } from '../roads.js';
import { arrivalAfter } from '../speeds.js';
import { comingShift, type Shuttle } from '../state/shuttle.js';
import { nodeIndex, seconds, type NodeIndex, type Seconds } from '../units.js';
import type { Rules } from './decision.js';

/** How long a seeking shuttle waits at one place before it tries another. */
const SEEK_PATIENCE = 300;

export interface Move {
  readonly purpose: 'plan' | 'wander' | 'seek' | 'rebalance' | 'depot';
  readonly to: NodeIndex;
  readonly at: Seconds;
  readonly figures?: Figures;
}

type Surroundings = Pick<Rules, 'roads' | 'settings'>;

const draw = ({ settings }: Surroundings, shuttle: Shuttle, choices: number): number =>
  Math.floor(keyedRandom(settings.seed, shuttle.id, shuttle.drives) * choices);

/** To any other node of the map as it was read, but not to one that is only for stopping. */
function wander(surroundings: Surroundings, shuttle: Shuttle): Move | null {
  const { roads } = surroundings;
  const nodes = roads.nodeCount - (roads.cutNodes ?? 0);
  const others = shuttle.node < nodes ? nodes - 1 : nodes;
  const drawn = draw(surroundings, shuttle, others);
  for (let passed = 0; passed < others; passed++) {
    const other = (drawn + passed) % others;
    const to = nodeIndex(other < shuttle.node ? other : other + 1);
    if (!roads.isStopOnly?.(to)) return { purpose: 'wander', to, at: shuttle.readyAt };
  }
  return null;
}

function seek(surroundings: Surroundings, shuttle: Shuttle): Move | null {
  const elsewhere = shuttle.demandMet.filter((node) => node !== shuttle.node);
  const to = elsewhere[draw(surroundings, shuttle, elsewhere.length)];
  if (to === undefined) return null;
  const patience = shuttle.demandMet.includes(shuttle.node) ? SEEK_PATIENCE : 0;
  return { purpose: 'seek', to, at: seconds(Math.max(shuttle.readyAt, shuttle.arrivedAt + patience)) };
}

/** Where a shuttle with no plan goes next, and when. One that seeks wanders until it has met somebody. */
function idleMove(surroundings: Surroundings, shuttle: Shuttle): Move | null {
  const { idle } = surroundings.settings.fleet;
  if (idle === 'park' || idle === 'rebalance') return null;
  return idle === 'seek' && shuttle.demandMet.length > 0 ? seek(surroundings, shuttle) : wander(surroundings, shuttle);
}

/** An idle move is made within a shift, and whole. Otherwise the shuttle waits for the next start or end of one. */
export function withinShift({ roads }: Surroundings, shuttle: Shuttle, now: Seconds, move: Move | null): Move | null {
  if (shuttle.withdrawn) return null;
  if (shuttle.shifts === undefined) return move;
  const shift = comingShift(shuttle, now);
  if (shift === undefined) return null;
  const waitUntil = (at: Seconds | null): Move | null =>
    at === null ? null : { purpose: 'plan', to: shuttle.node, at };
  if (shift.from > now) {
    const { node = shuttle.node } = shift;
    return node === shuttle.node ? waitUntil(shift.from) : { purpose: 'depot', to: node, at: shuttle.readyAt };
  }
  if (move === null || shift.until === null) return move ?? waitUntil(shift.until);
  const drive = secondsBetween(roads, shuttle, towards(roads, shuttle, move.to));
  return arrivalAfter(roads, Math.max(move.at, now), drive) <= shift.until ? move : waitUntil(shift.until);
}

/** What a standing shuttle does next if nobody comes. A move to where it stands is a wait for a stop there. */
export function nextMove(surroundings: Surroundings, shuttle: Shuttle, now: Seconds, closing: boolean): Move | null {
  const stop = shuttle.stops[0];
  if (stop === undefined)
    return closing ? null : withinShift(surroundings, shuttle, now, idleMove(surroundings, shuttle));
  return {
    purpose: 'plan',
    to: stop.node,
    at: isAt(surroundings.roads, shuttle, stop) ? (stop.notBefore ?? seconds(0)) : shuttle.readyAt,
  };
}
