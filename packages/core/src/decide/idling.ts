import { keyedRandom } from '../keyed-random.js';
import type { Shuttle } from '../state/shuttle.js';
import { nodeIndex, seconds, type NodeIndex, type Seconds } from '../units.js';
import type { Rules } from './command.js';

/** How long a seeking shuttle waits at one place before it tries another. */
const SEEK_PATIENCE = 300;

export interface Move {
  readonly purpose: 'plan' | 'wander' | 'seek';
  readonly to: NodeIndex;
  readonly at: Seconds;
}

type Surroundings = Pick<Rules, 'roads' | 'settings'>;

const draw = ({ settings }: Surroundings, shuttle: Shuttle, choices: number): number =>
  Math.floor(keyedRandom(settings.seed, shuttle.id, shuttle.drives) * choices);

function wander(surroundings: Surroundings, shuttle: Shuttle): Move | null {
  const otherNodes = surroundings.roads.nodeCount - 1;
  if (otherNodes === 0) return null;
  const drawn = draw(surroundings, shuttle, otherNodes);
  return { purpose: 'wander', to: nodeIndex(drawn < shuttle.node ? drawn : drawn + 1), at: shuttle.readyAt };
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
  if (idle === 'park') return null;
  return idle === 'seek' && shuttle.demandMet.length > 0 ? seek(surroundings, shuttle) : wander(surroundings, shuttle);
}

/** What a standing shuttle does next if nobody comes. A move to its own node is a wait for a stop there. */
export function nextMove(surroundings: Surroundings, shuttle: Shuttle, closing: boolean): Move | null {
  const stop = shuttle.stops[0];
  if (stop === undefined) return closing ? null : idleMove(surroundings, shuttle);
  return {
    purpose: 'plan',
    to: stop.node,
    at: stop.node === shuttle.node ? (stop.notBefore ?? seconds(0)) : shuttle.readyAt,
  };
}
