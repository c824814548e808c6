import { streamPairs, toDiff, type Run, type RunDiff, type TripChange } from '@shuttles/replay';
import type { ExplainTarget, Explanation } from '@shuttles/replay/internal';
import { map, type Observable } from 'rxjs';

const MOST_RIDERS_LISTED = 100;

/** A change to a run from one moment on. */
export interface WhatIf {
  readonly moment: { readonly seq: number } | { readonly at: number };
  /** Values by key, as `--set` takes them. */
  readonly set: readonly (readonly [key: string, value: string])[];
  readonly without: readonly string[];
  readonly withoutShuttles: readonly string[];
}

/** A fork that the server holds in memory. Queries name it by `id`. */
export interface HeldFork {
  readonly id: number;
  /** The command that records the same run. */
  readonly command: string;
  readonly warnings: readonly string[];
}

/** Queries that decide again. That takes the router and the simulator, so only the server answers them. */
export interface DecidingQueries {
  explain(run: Run, target: ExplainTarget): Promise<Explanation>;
  whatIf(run: Run, change: WhatIf): Observable<{ readonly time: number; readonly fork?: HeldFork }>;
  /** Records a held fork beside its parent, and gives the folder. */
  saveWhatIf(fork: Run): Promise<string>;
}

export interface Riders {
  readonly count: number;
  /** The most affected first. */
  readonly listed: readonly TripChange[];
}

export interface GainsAndLosses extends Pick<RunDiff, 'firstDecision' | 'settings'> {
  readonly gain: Riders;
  readonly lose: Riders;
  /** How many are in only one of the two runs. */
  readonly unmatched: number;
}

/** Being carried at all counts most, then the time of arrival, then the fare. */
function gainOf({ before, after, fareChangeMicros }: TripChange): number {
  if (before === null || after === null) return 0;
  if (before.alighted === null || after.alighted === null)
    return Number.MAX_SAFE_INTEGER * (Number(after.alighted !== null) - Number(before.alighted !== null));
  return Math.round(before.alighted - after.alighted) || -Math.atan(fareChangeMicros ?? 0) / Math.PI;
}

function ridersAmong(changes: readonly TripChange[], sign: 1 | -1): Riders {
  const riders = changes
    .filter((change) => sign * gainOf(change) > 0)
    .sort((one, other) => sign * (gainOf(other) - gainOf(one)));
  return { count: riders.length, listed: riders.slice(0, MOST_RIDERS_LISTED) };
}

export const comparison = (first: Run, second: Run): Observable<GainsAndLosses> =>
  streamPairs(first, second).pipe(
    toDiff(first, second),
    map(({ firstDecision, settings, passengers }) => ({
      firstDecision,
      settings,
      gain: ridersAmong(passengers, 1),
      lose: ridersAmong(passengers, -1),
      unmatched: passengers.filter(({ before, after }) => before === null || after === null).length,
    })),
  );
