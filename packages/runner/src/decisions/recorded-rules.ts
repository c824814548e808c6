import { InputError, type LoggedEvent, type Rules, type RunEvent, type Settings } from '@shuttles/core';
import type { Run } from '@shuttles/replay';
import { changesBetween, type StepDifference } from '@shuttles/replay/internal';
import { createNodeFinder, createRoads, type NodeFinder } from '@shuttles/roads';
import { loadPolicy } from '../prepare/policy.js';

// What it takes to decide any part of a recorded run again.

export interface PolicyOptions {
  /** The module of the run's own policy. A log names it only by its hash, and never makes code load. */
  readonly policyFile?: string | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

interface Streets extends Pick<Rules, 'roads'> {
  readonly finder: NodeFinder;
}

const prepared = new WeakMap<Run, Streets>();

/** No fork changes the map or how it is routed, so each run needs them once. */
export function streetsOf(run: Run): Streets {
  const known = prepared.get(run);
  if (known !== undefined) return known;
  const map = run.map();
  const streets = { roads: createRoads(map, run.started.settings.network), finder: createNodeFinder(map) };
  prepared.set(run, streets);
  return streets;
}

export function refuseImport(run: Run, verb: string): void {
  if (run.started.source !== 'import') return;
  const problem = `an import cannot be ${verb}: it holds no decisions to take again.`;
  throw new InputError({
    file: run.file,
    problem,
    remedy: 'Simulate the same trips with `shuttles run`, and use that.',
  });
}

export async function rulesOf(run: Run, settings: Settings, options: PolicyOptions): Promise<Rules & Streets> {
  const { name, sha256 } = settings.policy;
  const { policyFile, onWarning } = options;
  if (sha256 !== null && policyFile === undefined) {
    const problem = `the run used the policy "${name}" from a file, whose SHA-256 is ${sha256}.`;
    throw new InputError({ problem, remedy: 'Give that file again with --policy. It is run as code.' });
  }
  const chosen = await loadPolicy(sha256 === null ? { name } : { file: policyFile });
  if (chosen.sha256 !== sha256)
    onWarning?.(`${policyFile} is not the file that the run used, so it may decide otherwise.`);
  if (sha256 === null && policyFile !== undefined)
    onWarning?.(`${policyFile} is not used where the run had the built-in policy ${name}.`);
  return { ...streetsOf(run), settings, policy: chosen.policy };
}

/** The step that holds an event. */
export function stepAround(run: Run, seq: number): [LoggedEvent, ...LoggedEvent[]] {
  const held = run.eventAt(seq);
  const events: [LoggedEvent, ...LoggedEvent[]] = [held];
  for (let at = seq - 1; at > 0 && run.eventAt(at).step === held.step; at--) events.unshift(run.eventAt(at));
  for (let at = seq + 1; at <= run.length && run.eventAt(at).step === held.step; at++) events.push(run.eventAt(at));
  return events;
}

/** Null where a step that was decided again is the log's. */
export function differenceBetween(step: readonly LoggedEvent[], again: readonly RunEvent[]): StepDifference | null {
  for (let at = 0; at < Math.max(step.length, again.length); at++) {
    const [logged = null, decided = null] = [step[at], again[at]];
    const changes =
      logged && decided?.type === logged.type ? changesBetween(logged, { ...decided, hash: logged.hash }) : null;
    const event = logged ?? decided;
    if (event !== null && changes?.length !== 0)
      return { seq: event.seq, step: event.step, logged, decided, changes: changes ?? [] };
  }
  return null;
}
