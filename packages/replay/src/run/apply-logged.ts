import { evolve, ImpossibleEvent, type RunEvent, type RunState, type Shuttle } from '@shuttles/core';
import { applyEvent, applyToShuttle, newShuttle } from '@shuttles/core/internal';
import { damagedLog } from '@shuttles/log/internal';
import { enableMapSet, produce } from 'immer';

/** An event that cannot follow its state is a fault of the log, and is reported with its line. */
export const blameLog = (error: unknown, file: string, { seq, type }: RunEvent): unknown =>
  error instanceof ImpossibleEvent ? damagedLog(file, `line ${seq}`, `${type} cannot happen: ${error.message}`) : error;

/** Changes `state`, which is a private copy or a draft. */
export function applyLogged(state: RunState, event: RunEvent, file: string): void {
  try {
    applyEvent(state, event);
  } catch (error) {
    throw blameLog(error, file, event);
  }
}

/** The same for one shuttle on its own, which is undefined before its first event. */
export function applyLoggedToShuttle(shuttle: Shuttle | undefined, event: RunEvent, file: string): Shuttle {
  try {
    if (shuttle === undefined && event.type === 'ShuttleAdded') return newShuttle(event, event.time);
    if (shuttle === undefined || !('shuttle' in event)) throw new ImpossibleEvent('its shuttle is not in the fleet');
    applyToShuttle(shuttle, event, event.time);
    return shuttle;
  } catch (error) {
    throw blameLog(error, file, event);
  }
}

/** The frozen state after one more event. */
export function evolveLogged(state: RunState, event: RunEvent, file: string): RunState {
  try {
    return evolve(state, event);
  } catch (error) {
    throw blameLog(error, file, event);
  }
}

/** The same after many, with no states between: each of those would copy a table of shuttles or passengers. */
export function advance(state: RunState, events: Iterable<RunEvent>, file: string): RunState {
  enableMapSet();
  return produce(state, (draft) => {
    for (const event of events) applyLogged(draft, event, file);
  });
}
