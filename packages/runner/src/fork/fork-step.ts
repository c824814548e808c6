import {
  shuttleId,
  type Fact,
  type FactOf,
  type RunEvent,
  type RunState,
  type Seconds,
  type ShuttleId,
} from '@shuttles/core';
import { decideFacts, nextStep } from '@shuttles/core/internal';
import type { Run } from '@shuttles/replay';
import { drawnStart } from '@shuttles/sim/internal';
import { isRight } from 'fp-ts/lib/Either.js';
import { streetsOf } from '../decisions/recorded-rules.js';

export interface ForkChange extends Pick<FactOf<'RunForked'>, 'settings' | 'without' | 'format'> {
  /** The shuttles named. More are withdrawn, or others added, until `settings.fleet.size` are at work. */
  readonly withdrawn: readonly string[];
}

/** The shuttles that have not been withdrawn, in the order in which they joined. */
export const shuttlesAtWork = ({ shuttles }: RunState): ShuttleId[] =>
  [...shuttles.values()].filter(({ withdrawn }) => !withdrawn).map(({ id }) => id);

/** The step at which a fork leaves its parent. New shuttles are numbered and placed as they would be in a new run. */
export function forkStep(
  run: Run,
  state: RunState,
  time: Seconds,
  { settings, without, format, withdrawn }: ForkChange,
): RunEvent[] {
  const { roads } = streetsOf(run);
  const { size, seats, wheelchairs } = settings.fleet;
  const facts: Fact[] = [{ type: 'RunForked', settings, without, ...(format && { format }) }];
  const staying = new Set(
    shuttlesAtWork(state)
      .filter((id) => !withdrawn.includes(id))
      .slice(0, size),
  );

  for (const shuttle of state.shuttles.values()) {
    if (shuttle.withdrawn || staying.has(shuttle.id)) continue;
    facts.push({ type: 'ShuttleWithdrawn', shuttle: shuttle.id });
    if (shuttle.stops.length > 0) continue;
    const halted = decideFacts({ roads, settings, policy: { name: settings.policy.name } }, shuttle, {
      type: 'halt',
      now: time,
    });
    if (isRight(halted)) facts.push(...halted.right);
  }
  for (let [atWork, number] = [staying.size, state.shuttles.size]; atWork < size; number++) {
    const shuttle = shuttleId(String(number + 1));
    if (state.shuttles.has(shuttle)) continue;
    const node = drawnStart(settings, roads, number);
    facts.push({ type: 'ShuttleAdded', shuttle, node, seats, ...(wheelchairs ? { wheelchairs } : {}) });
    atWork += 1;
  }
  return nextStep(state, time, facts);
}
