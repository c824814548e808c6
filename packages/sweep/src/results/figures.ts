import type { Summary } from '@shuttles/replay';

export interface Figure {
  readonly name: string;
  readonly of: (summary: Summary) => number | null;
}

const PLAIN = [
  ...(['passengers', 'people', 'delivered', 'gaveUp', 'cancelled', 'unroutable', 'stranded', 'late'] as const),
  ...(['servedShare', 'lateShare', 'meanWaitSeconds', 'medianWaitSeconds', 'p90WaitSeconds'] as const),
  ...(['meanRideSeconds', 'meanWalkMetres', 'detourRatio', 'pooledShare', 'occupancy', 'loadedOccupancy'] as const),
  ...(['vehicleKm', 'loadedKm', 'emptyKm', 'meanFare', 'meanSoloFare', 'fareToSolo', 'revenue', 'credits'] as const),
  ...(['aboveQuote', 'aboveSolo', 'events'] as const),
];

function countsByReason(tally: 'refusals' | 'gaveUpReasons', summaries: readonly Summary[]): Figure[] {
  const reasons = new Set(summaries.flatMap((summary) => Object.keys(summary[tally])));
  return [...reasons].sort().map((reason) => ({
    name: `${tally}.${reason}`,
    of: (summary) => new Map(Object.entries(summary[tally])).get(reason) ?? 0,
  }));
}

/** The table's numeric columns, named as in summary.json. Each reason that any run gave has one. */
export const figuresIn = (summaries: readonly Summary[]): Figure[] => [
  ...PLAIN.map((name): Figure => ({ name, of: (summary) => summary[name] })),
  ...countsByReason('refusals', summaries),
  ...countsByReason('gaveUpReasons', summaries),
];
