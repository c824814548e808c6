import { isDeepStrictEqual } from 'node:util';
import { FORMAT_VERSION, InputError, passengerId, type RunEvent, type RunState } from '@shuttles/core';
import { applyEvent, formatTime } from '@shuttles/core/internal';
import { chainHash, hashMember } from '@shuttles/log/internal';
import { sha256 } from '@shuttles/log/internal/node';
import { loadRun, type Run, type Summary } from '@shuttles/replay';
import { unknownId } from '@shuttles/replay/internal';
import { demandIn, resume } from '@shuttles/sim/internal';
import { streetsOf } from '../decisions/recorded-rules.js';
import { recordRun, type Progress, type RecordOptions, type Steps } from '../record/record-run.js';
import { checkDestination } from '../record/run-folder.js';
import { forkSettings } from './fork-settings.js';
import { forkStep, shuttlesAtWork } from './fork-step.js';
import { forkPointOf, openParent, type ForkAt, type ForkPoint } from './parent.js';
import type { Overrides } from '../scenario/overrides.js';

export interface ForkOptions extends RecordOptions, Overrides {
  /** Passengers who do not come. */
  readonly without?: readonly string[] | undefined;
  /** Shuttles that finish the rides they have promised, and take no more. */
  readonly withoutShuttles?: readonly string[] | undefined;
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

type ForkChanges = Omit<ForkOptions, keyof RecordOptions>;

function shuttlesToWithdraw(run: Run, state: RunState, ids: readonly string[]): string[] {
  const atWork: readonly string[] = shuttlesAtWork(state);
  const absent = ids.find((id) => !atWork.includes(id));
  if (absent === undefined) return [...new Set(ids)];
  if (!run.shuttleIds().includes(absent)) throw unknownId(run, 'shuttle', absent);
  const problem = `shuttle "${absent}" is not at work at that moment: it has been withdrawn, or joins later.`;
  throw new InputError({ file: run.file, problem, remedy: 'Choose another shuttle, or another moment.' });
}

interface PlannedFork extends Omit<Fork, 'summary'> {
  readonly map: Uint8Array;
  readonly trips: number;
  /** The whole log, decided as it is read. */
  readonly steps: Steps;
}

async function planFork(
  parent: string,
  moment: ForkAt,
  changes: ForkChanges,
  signal?: AbortSignal,
): Promise<PlannedFork> {
  const { onWarning: warn = () => undefined } = changes;
  const run = await openParent(parent, warn, signal);
  const without = new Set(changes.without);
  const point = forkPointOf(run, moment, [...without], warn);
  const state = structuredClone(run.stateAt(point.seq));
  const withdrawn = shuttlesToWithdraw(run, state, changes.withoutShuttles ?? []);
  const { settings, policy } = await forkSettings(state, changes, withdrawn.length);

  const changed = without.size + withdrawn.length > 0 || !isDeepStrictEqual(settings, state.settings);
  if (changed && state.finished) {
    const problem = `the run had finished by then, at ${formatTime(state.time, run.started.calendar)}, so nothing is left to decide.`;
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
  const format = run.started.format < FORMAT_VERSION ? ({ format: FORMAT_VERSION } as const) : {};
  const turn = changed ? [forkStep(run, state, point.time, { settings, without: leftOut, ...format, withdrawn })] : [];
  for (const event of turn.flat()) applyEvent(state, event);

  const rest = resume({ ...streetsOf(run), state, policy, demand });
  return { ...point, changed, trips, map: run.mapBytes(), steps: inTurn(stepsUpTo(run, point.seq), turn, rest) };
}

/** Keeps a run's log up to a moment, and decides the rest again. It reads only events.jsonl and network.json. */
export async function forkRun(parent: string, moment: ForkAt, options: ForkOptions): Promise<Fork> {
  checkDestination(options);
  const { map, steps, trips, ...fork } = await planFork(parent, moment, options, options.signal);
  const summary = await recordRun(map, steps, {
    ...options,
    onProgress: (progress: Progress) => options.onProgress?.({ ...progress, trips }),
  });
  return { ...fork, summary };
}

const CHUNK_CHARACTERS = 1 << 18;

/** The same fork, with nothing written. `onTime` is told how far its clock has come. */
export async function forkInMemory(
  parent: string,
  moment: ForkAt,
  changes: ForkChanges,
  onTime: (time: number) => void,
): Promise<Omit<Fork, 'summary'> & { run: Run }> {
  const { map, steps, seq, time, changed } = await planFork(parent, moment, changes);
  function* chunks(): Generator<Uint8Array> {
    let [head, text] = ['', ''];
    for (const step of steps) {
      for (const event of step) {
        const json = JSON.stringify({ ...event, hash: undefined });
        head = chainHash(json, head, sha256);
        text += `${json.slice(0, -1)}${hashMember(head)}\n`;
      }
      if (text.length < CHUNK_CHARACTERS) continue;
      onTime(step[0]?.time ?? time);
      yield Buffer.from(text);
      text = '';
    }
    yield Buffer.from(text);
  }
  return { seq, time, changed, run: await loadRun({ log: chunks(), map }) };
}
