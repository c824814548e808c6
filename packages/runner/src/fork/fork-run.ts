import { isDeepStrictEqual } from 'node:util';
import { FORMAT_VERSION, formatClock, InputError, passengerId, type Fact, type RunEvent } from '@shuttles/core';
import { applyEvent, nextStep } from '@shuttles/core/internal';
import type { Run, Summary } from '@shuttles/replay';
import { createNodeFinder, createRoads } from '@shuttles/roads';
import { demandIn, resume } from '@shuttles/sim/internal';
import { recordRun, type Progress, type RecordOptions } from '../record/record-run.js';
import { checkDestination } from '../record/run-folder.js';
import type { Overrides } from '../scenario/overrides.js';
import { forkSettings } from './fork-settings.js';
import { forkPointOf, openParent, type ForkAt, type ForkPoint } from './parent.js';

export interface ForkOptions extends RecordOptions, Overrides {
  /** Passengers who do not come. */
  readonly without?: readonly string[] | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

export interface Fork extends ForkPoint {
  /** Whether anything was changed, and so whether the log has a RunForked event. */
  readonly changed: boolean;
  readonly summary: Summary;
}

function* stepsUpTo(run: Run, seq: number): Generator<RunEvent[]> {
  let step: RunEvent[] = [];
  for (const event of run.eventsIn(1, seq)) {
    if (step.length > 0 && step[0]?.step !== event.step) {
      yield step;
      step = [];
    }
    step.push(event);
  }
  yield step;
}

function* inTurn<Item>(...parts: Iterable<Item>[]): Generator<Item> {
  for (const part of parts) yield* part;
}

const laterThan = (run: Run, seq: number, types: RunEvent['type'][]): RunEvent[] =>
  Array.from(
    run.select({ types }).filter((found) => found > seq),
    (found) => run.eventAt(found),
  );

/** Keeps a run's log up to a moment, and decides the rest again. It reads only events.jsonl and network.json. */
export async function forkRun(parent: string, moment: ForkAt, options: ForkOptions): Promise<Fork> {
  const { onWarning: warn = () => undefined, onProgress } = options;
  checkDestination(options);
  const run = await openParent(parent, warn, options.signal);
  const without = new Set(options.without);
  const point = forkPointOf(run, moment, [...without], warn);
  const state = structuredClone(run.stateAt(point.seq));
  const { settings, policy } = await forkSettings(state, options);

  const changed = without.size > 0 || !isDeepStrictEqual(settings, state.settings);
  if (changed && state.finished) {
    const problem = `the run had finished by then, at ${formatClock(state.time)}, so nothing is left to decide.`;
    throw new InputError({ file: parent, problem, remedy: 'Choose an earlier moment.' });
  }
  for (const { seq } of laterThan(run, point.seq, ['RunForked']))
    warn(
      `${parent} is itself a fork, from event ${seq}. Its settings from there are not repeated, and those it left out stay out.`,
    );

  const demand = laterThan(run, point.seq, ['RideRequested', 'RequestRejected'])
    .flatMap((event) => demandIn(event) ?? [])
    .filter(({ passenger }) => !without.has(passenger));
  const trips = state.totals.passengers + demand.length;
  const leftOut = [...without].sort().map(passengerId);
  const forked: Fact = { type: 'RunForked', settings, without: leftOut };
  if (run.started.format < FORMAT_VERSION) forked.format = FORMAT_VERSION;
  const turn = changed ? [nextStep(state, point.time, [forked])] : [];
  for (const event of turn.flat()) applyEvent(state, event);

  const map = run.map();
  const rest = resume({
    state,
    roads: createRoads(map, settings.network),
    finder: createNodeFinder(map),
    policy,
    demand,
  });
  const summary = await recordRun(run.mapBytes(), inTurn(stepsUpTo(run, point.seq), turn, rest), {
    ...options,
    onProgress: (progress: Progress) => onProgress?.({ ...progress, trips }),
  });
  return { ...point, changed, summary };
}
