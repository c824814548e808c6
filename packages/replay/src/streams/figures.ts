import { initialState } from '@shuttles/core';
import { Observable } from 'rxjs';
import { applyLogged } from '../run/reducing.js';
import type { Run } from '../run/run.js';
import { streamEvents, type StreamOptions } from './events.js';
import { runningFigures, type RunningFigures } from './running-figures.js';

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
