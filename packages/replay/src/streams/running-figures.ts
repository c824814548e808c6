import { seatsTaken, type RunState, type Totals } from '@shuttles/core';

/** The totals so far, and how things stand. */
export interface RunningFigures extends Totals {
  readonly seq: number;
  readonly time: number;
  /** Requests booked ahead, waiting and aboard. */
  readonly expected: number;
  readonly waiting: number;
  readonly riding: number;
  readonly shuttlesLoaded: number;
}

export function runningFigures(state: RunState): RunningFigures {
  const counts = { expected: 0, waiting: 0, riding: 0, shuttlesLoaded: 0 };
  for (const { status } of state.passengers.values()) counts[status] += 1;
  for (const shuttle of state.shuttles.values()) if (seatsTaken(shuttle) > 0) counts.shuttlesLoaded += 1;
  return { seq: state.seq, time: state.time, ...counts, ...state.totals };
}
