import { enableMapSet, enablePatches, produce, produceWithPatches, type Patch } from 'immer';
import { copyOf } from '../copies.js';
import type { RunEvent } from '../events/event.js';
import { applyEvent } from './run-reducer.js';
import type { RunState } from './run-state.js';

enableMapSet();
enablePatches();

/** The pure reducer: a frozen new state that shares all it can with the old one, and nothing with the event. */
export const evolve = (state: RunState, event: RunEvent): RunState =>
  produce(state, (draft) => applyEvent(draft, copyOf(event)));

/** The same, with the patches that lead there and back. */
export const evolveWithPatches = (
  state: RunState,
  event: RunEvent,
): readonly [state: RunState, patches: Patch[], inversePatches: Patch[]] =>
  produceWithPatches(state, (draft) => applyEvent(draft, copyOf(event)));
