import { initialState, seatsTaken, type RunState, type Totals } from '@shuttles/core';
import { Observable } from 'rxjs';
import { applyLogged } from '../run/apply-logged.js';
import type { Run } from '../run/run.js';
import { streamEvents, type StreamOptions } from './events.js';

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
export const streamFigures = (
  run: Run,
  { every = 60, speed, follow }: FigureOptions = {},
): Observable<RunningFigures> =>
  new Observable((subscriber) => {
    if (!(every > 0)) throw new RangeError(`\`every\` must be above 0, not ${every}.`);
    const state = initialState();
    let due = Infinity;
    return streamEvents(run, { speed, follow }).subscribe({
      next: (event) => {
        if (event.time > due) subscriber.next({ ...runningFigures(state), time: due });
        due = Math.ceil(event.time / every) * every;
        try {
          applyLogged(state, event, run.file);
        } catch (error) {
          subscriber.error(error);
        }
      },
      error: (error: unknown) => subscriber.error(error),
      complete: () => {
        subscriber.next(runningFigures(state));
        subscriber.complete();
      },
    });
  });
