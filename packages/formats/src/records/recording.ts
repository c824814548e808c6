import {
  InputError,
  seconds,
  type Metres,
  type Micros,
  type NodeIndex,
  type PassengerId,
  type Seconds,
  type ShuttleId,
  type UnroutableTrip,
  type WantedTrip,
} from '@shuttles/core';

export interface RecordedRide extends WantedTrip {
  readonly directMetres: Metres;
  readonly directSeconds: Seconds;
  /** What the operator charged, where the record says. */
  readonly recordedMicros: Micros | null;
}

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

export interface RecordedVehicle {
  readonly id: ShuttleId;
  readonly start: NodeIndex;
  /** In order. Each begins where the one before ended, and no earlier. */
  readonly tasks: readonly (RecordedDrive | RecordedStop)[];
}

/** Trips made elsewhere, put on a map and checked to be possible. Someone who is in no stop was never picked up. */
export interface Recording {
  readonly distances: 'recorded' | 'estimated';
  /** One for each row of the source, in its order. */
  readonly rows: readonly (RecordedRide | UnroutableTrip)[];
  readonly vehicles: readonly RecordedVehicle[];
  readonly warnings: readonly string[];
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

const MOST_SHOWN = 20;

/** Names them together, so that the file can be mended in one go. */
export function refuseImpossible(file: string, records: readonly ImpossibleRecord[]): void {
  const [first, ...others] = records.toSorted((a, b) => a.line - b.line);
  if (first === undefined) return;
  const shown = others.slice(0, MOST_SHOWN - 1).map(({ line, problem }) => `  line ${line}: ${problem}`);
  const rest = others.length > shown.length ? [`  and ${others.length - shown.length} more`] : [];
  throw new InputError({
    file,
    place: `line ${first.line}`,
    problem: [first.problem, ...shown, ...rest].join('\n'),
    remedy: `Correct or remove ${others.length === 0 ? 'this record' : 'these records'}.`,
  });
}
