import { InputError } from '@shuttles/core';
import { counted } from '@shuttles/replay/internal';
import { settingsFor } from '../plan/axes.js';
import type { Combination, SweepResults } from './results.js';
import { COST, COST_PER_RIDE, formatEstimate, SERVED, WAIT } from './tables.js';

const USUAL_SHARE = 0.95;
const FLEET_KEYS = ['fleet', 'fleet.size', 'fleet.file'];

/** The answer to "how many shuttles?", for one choice of the other varied keys. */
export interface SmallestFleet {
  /** That choice, each as `key=value`. */
  readonly settings: readonly string[];
  /** The share of passengers that was to be served. */
  readonly served: number;
  /** Whether a fleet serves that share, as a mean over its seeds. If none does, this is the one that serves the most. */
  readonly reached: boolean;
  readonly shuttles: number;
  readonly combination: Combination;
}

const sizeOf = ({ runs }: Combination): number => runs[0]?.summary.shuttles ?? 0;
const meanOf = ({ means }: Combination, figure: string): number => means[figure]?.mean ?? 0;

const variesFleet = (keys: readonly string[]): boolean => keys.some((key) => FLEET_KEYS.includes(key));

export function checkServed(served: number, keys: readonly string[]): void {
  const fault = (problem: string, remedy: string): InputError => new InputError({ place: '--served', problem, remedy });
  if (!(served > 0 && served <= 1)) throw fault(`${served} is not a share.`, 'Give one such as 0.95.');
  if (!variesFleet(keys))
    throw fault('the sweep has only one fleet.', 'Add --vary fleet.size=10,20,30, or vary fleet.file.');
}

/** None where the sweep varies no fleet. Of fleets of one size, the cheaper counts as the smaller. */
export function smallestFleets({ keys, combinations }: SweepResults, served = USUAL_SHARE): SmallestFleet[] {
  if (!variesFleet(keys)) return [];
  const groups = new Map<string, Combination[]>();
  for (const combination of combinations) {
    const others = settingsFor(keys, combination.values).filter((_, index) => !FLEET_KEYS.includes(keys[index]!));
    groups.set(JSON.stringify(others), [...(groups.get(JSON.stringify(others)) ?? []), combination]);
  }
  return Array.from(groups, ([others, group]) => {
    group.sort((one, other) => sizeOf(one) - sizeOf(other) || meanOf(one, COST.figure) - meanOf(other, COST.figure));
    const most = Math.max(...group.map((each) => meanOf(each, SERVED.figure)));
    const combination = group.find((each) => meanOf(each, SERVED.figure) >= Math.min(served, most))!;
    const settings: string[] = JSON.parse(others);
    return { settings, served, reached: most >= served, shuttles: sizeOf(combination), combination };
  });
}

export function describeSmallestFleet({ settings, served, reached, shuttles, combination }: SmallestFleet): string {
  const { means, runs } = combination;
  const shown = (headline: typeof SERVED): string => formatEstimate(means[headline.figure], headline);
  const share = `${Number((served * 100).toFixed(4))}%`;
  const where = settings.length === 0 ? '' : ` with ${settings.join(', ')}`;
  const cost = means[COST_PER_RIDE.figure]?.mean
    ? `, at ${shown(COST_PER_RIDE)} ${runs[0]?.summary.currency} a ride`
    : '';
  const service = `${shown(SERVED)}% served, after a mean wait of ${shown(WAIT)} s${cost}`;
  if (!reached) return `No fleet serves ${share}${where}. The best has ${counted(shuttles, 'shuttle')}: ${service}.`;
  const short = runs.filter(({ summary }) => (summary.servedShare ?? 0) < served).length;
  const doubt = short === 0 ? '' : ` It falls short with ${short} of ${counted(runs.length, 'seed')}.`;
  return `The smallest fleet that serves ${share}${where} has ${counted(shuttles, 'shuttle')}: ${service}.${doubt}`;
}
