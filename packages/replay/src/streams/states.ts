import { initialState, type LoggedEvent, type Passenger, type RunState, type Shuttle } from '@shuttles/core';
import { produce } from 'immer';
import { defer, filter, map, scan, takeWhile, type Observable } from 'rxjs';
import { endsATrip, matchesFilter } from '../run/event-filter.js';
import { applyLogged, applyLoggedToShuttle, evolveLogged } from '../run/apply-logged.js';
import type { Run } from '../run/run.js';
import { streamEvents, type StreamOptions } from './events.js';

type SpanOptions = Pick<StreamOptions, 'from' | 'to' | 'speed' | 'follow'>;
type Pacing = Pick<StreamOptions, 'speed' | 'follow'>;

/** The frozen state after each event. */
export const streamStates = (run: Run, { from = 1, to, speed, follow }: SpanOptions = {}): Observable<RunState> =>
  defer(() => {
    const before = from <= 1 ? initialState() : run.stateAt(Math.min(from - 1, run.length));
    return streamEvents(run, { from, to, speed, follow }).pipe(
      scan((state, event) => evolveLogged(state, event, run.file), before),
    );
  });

/** Each event of one shuttle, with the shuttle after it. */
export const streamShuttle = (
  run: Run,
  id: string,
  { speed, follow }: Pacing = {},
): Observable<{ event: LoggedEvent; shuttle: Shuttle }> =>
  defer(() => {
    let shuttle: Shuttle | undefined;
    return streamEvents(run, { shuttle: id, speed, follow }).pipe(
      map((event) => {
        const next = produce(shuttle, (draft) => applyLoggedToShuttle(draft, event, run.file)) as Shuttle;
        return { event, shuttle: (shuttle = next) };
      }),
    );
  });

/** Each event that concerns one passenger, with the passenger after it. It ends with their trip, when that is undefined. */
export const streamPassenger = (
  run: Run,
  id: string,
  { speed, follow }: Pacing = {},
): Observable<{ event: LoggedEvent; passenger: Passenger | undefined }> =>
  defer(() => {
    const state = initialState();
    const passengers: ReadonlyMap<string, Passenger> = state.passengers;
    return streamEvents(run, { speed, follow }).pipe(
      filter((event) => {
        applyLogged(state, event, run.file);
        return matchesFilter(event, { passenger: id });
      }),
      map((event) => ({ event, passenger: structuredClone(passengers.get(id)) })),
      takeWhile(({ event }) => !endsATrip(event), true),
    );
  });
