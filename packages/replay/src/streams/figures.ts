import { initialState, seatsTaken, type LoggedEvent, type RunState, type Totals } from '@shuttles/core';
import { mergeAll, type Observable, type OperatorFunction } from 'rxjs';
import { applyLogged } from '../run/apply-logged.js';
import type { Run } from '../run/run.js';
import { streamBatches, type StreamOptions } from './events.js';
import { fold } from './read-model.js';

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

export interface FigureOptions extends Pick<StreamOptions, 'speed' | 'follow'> {
  /** Seconds of the run between two samples: 60 unless given. */
  readonly every?: number | undefined;
}

/** The figures at each multiple of `every` by which something new has happened, and at the end of the log. */
export const toFigures = (
  run: Pick<Run, 'file'>,
  { every = 60 }: Pick<FigureOptions, 'every'> = {},
): OperatorFunction<readonly LoggedEvent[], RunningFigures[]> =>
  fold({
    initial: () => {
      if (!(every > 0)) throw new RangeError(`\`every\` must be above 0, not ${every}.`);
      return initialState();
    },
    evolve: (state, event, emit) => {
      const due = Math.ceil(state.time / every) * every;
      if (state.seq > 0 && event.time > due) emit({ ...runningFigures(state), time: due });
      applyLogged(state, event, run.file);
      return state;
    },
    finish: (state, emit) => emit(runningFigures(state)),
  });

/** `toFigures` over a whole run, a sample at a time. */
export const streamFigures = (run: Run, { every, speed, follow }: FigureOptions = {}): Observable<RunningFigures> =>
  streamBatches(run, { speed, follow }).pipe(toFigures(run, { every }), mergeAll());
