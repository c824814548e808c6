import type { Figures } from '../events/format-2.js';
import type { Situation } from '../plan/situation.js';
import type { HeardHail } from '../state/run-state.js';
import type { Shuttle } from '../state/shuttle.js';
import { seconds, type NodeIndex, type Seconds } from '../units.js';

/** An idle shuttle thinks again this often. */
const THINKS_EVERY = 120;
/** Older hails say nothing of the next. */
const FORGOTTEN_AFTER = 1800;

export interface Rebalancing {
  readonly to: NodeIndex;
  readonly figures: Figures;
}

/** The first time, at `now` or after it, at which a standing shuttle thinks about moving; none once it has heard nothing for long. */
export function nextThought(shuttle: Shuttle, heard: readonly HeardHail[], now: number): Seconds | undefined {
  const idleSince = Math.max(shuttle.arrivedAt, shuttle.readyAt);
  const rounds = Math.max(0, Math.ceil(seconds(now - idleSince) / THINKS_EVERY));
  const time = seconds(idleSince + rounds * THINKS_EVERY);
  return time - (heard.at(-1)?.time ?? -Infinity) < FORGOTTEN_AFTER ? time : undefined;
}

export function betterPlace(
  { shuttle, roads, now }: Pick<Situation, 'shuttle' | 'roads' | 'settings' | 'now'>,
  heard: readonly HeardHail[],
): Rebalancing | undefined {
  return undefined;
}
