import {
  InputError,
  isUnroutable,
  seconds,
  type FactOf,
  type Metres,
  type NodeIndex,
  type PassengerId,
  type RideRequest,
  type RoadMap,
  type Seconds,
  type ShuttleId,
  type UnroutableTrip,
  type WantedTrip,
} from '@shuttles/core';

export interface RecordedDrive {
  readonly kind: 'drive';
  readonly from: NodeIndex;
  readonly to: NodeIndex;
  readonly departs: Seconds;
  readonly arrives: Seconds;
  readonly metres: Metres;
  /** Positions in the map's edge list. */
  readonly edges: number[];
}

export interface RecordedStop {
  readonly kind: 'stop';
  readonly node: NodeIndex;
  readonly time: Seconds;
  readonly readyAt: Seconds;
  readonly alighting: readonly PassengerId[];
  readonly boarding: readonly PassengerId[];
}

export type RecordedTask = RecordedDrive | RecordedStop;

export interface RecordedVehicle {
  readonly id: ShuttleId;
  readonly start: NodeIndex;
  /** Where the record states them. */
  readonly seats?: number | undefined;
  /** In order. Each begins where the one before ended, and no earlier. */
  readonly tasks: Iterable<RecordedTask>;
}

/** What becomes of someone whom no vehicle of the record picks up. */
export type RideOutcome =
  | RecordedDrive
  | { readonly kind: 'cancelled'; readonly time: Seconds; readonly reason: string }
  | { readonly kind: 'unserved' };

/** Its charge and its own length are in `record`. */
export interface RecordedRide extends Omit<RideRequest, 'soloMicros'> {
  readonly outcome?: RideOutcome;
}

export type RecordedRow = RecordedRide | UnroutableTrip;

/** Trips made elsewhere, put on a map and checked to be possible. `rows` and `tasks` may be read from disk as they go. */
export interface Recording extends Readonly<Pick<FactOf<'RunStarted'>, 'calendar' | 'record'>> {
  /** The name of its format, and the settings that shaped it, for whoever reads the log. */
  readonly inputs: { readonly format: string; readonly [setting: string]: unknown };
  readonly map: RoadMap;
  readonly distances: 'recorded' | 'estimated';
  /** Where the record names one. */
  readonly currency?: string | undefined;
  readonly rowCount: number;
  /** One for each row of the source, in order of `requestTime` and then of `row`. */
  readonly rows: Iterable<RecordedRow>;
  readonly vehicles: readonly RecordedVehicle[];
  /** The most people that any vehicle had aboard. */
  readonly mostAboard: number;
  readonly warnings: readonly string[];
}

export const requestTime = (row: RecordedRow): Seconds => (isUnroutable(row) ? null : row.bookedAt) ?? row.appears;

export function mostAboard(tasks: Iterable<RecordedTask>, partyOf: ReadonlyMap<PassengerId, number>): number {
  const people = (ids: readonly PassengerId[]): number => ids.reduce((sum, id) => sum + (partyOf.get(id) ?? 0), 0);
  let [aboard, most] = [0, 0];
  for (const task of tasks) {
    if (task.kind === 'stop') aboard += people(task.boarding) - people(task.alighting);
    most = Math.max(most, aboard);
  }
  return most;
}

/** For a reader that holds all its rows, in any order. Someone with no outcome who is in no stop was never served. */
export function recordingOf(parts: Omit<Recording, 'rowCount' | 'mostAboard'>): Recording {
  const boarding = parts.vehicles.flatMap(({ tasks }) =>
    [...tasks].flatMap((task) => (task.kind === 'stop' ? task.boarding : [])),
  );
  const served = new Set(boarding);
  const rows = [...parts.rows]
    .map((row): RecordedRow =>
      isUnroutable(row) || row.outcome || served.has(row.passenger) ? row : { ...row, outcome: { kind: 'unserved' } },
    )
    .sort((one, other) => requestTime(one) - requestTime(other) || one.row - other.row);
  const partyOf = new Map(rows.map((row) => [row.passenger, row.party]));
  const most = parts.vehicles.reduce((most, { tasks }) => Math.max(most, mostAboard(tasks, partyOf)), 0);
  return { ...parts, rows, rowCount: rows.length, mostAboard: most };
}

/** A record knows of no deadlines, and of someone's patience only that it lasted until they were picked up. */
export const servedTimes = (pickup: Seconds): Pick<WantedTrip, 'givesUp' | 'arriveBy' | 'bookedAt' | 'cancelsAt'> => ({
  givesUp: seconds(pickup + 1),
  arriveBy: null,
  bookedAt: null,
  cancelsAt: null,
});

export interface ImpossibleRecord {
  readonly line: number;
  readonly problem: string;
}

export const MOST_NAMED = 20;

/** Names them together, so that the file can be mended in one go. `count` is of all, where `records` are only the first. */
export function refuseImpossible(
  file: string,
  records: readonly ImpossibleRecord[],
  count = records.length,
  remedy = `Correct or remove ${count === 1 ? 'this record' : 'these records'}.`,
): void {
  const [first, ...others] = records.toSorted((a, b) => a.line - b.line).slice(0, MOST_NAMED);
  if (first === undefined) return;
  const named = others.map(({ line, problem }) => `  line ${line}: ${problem}`);
  const rest = count > MOST_NAMED ? [`  and ${count - MOST_NAMED} more`] : [];
  const problem = [first.problem, ...named, ...rest].join('\n');
  throw new InputError({ file, place: `line ${first.line}`, problem, remedy });
}
