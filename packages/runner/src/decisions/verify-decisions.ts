import { initialState, type DemandRow, type LoggedEvent, type RunEvent, type RunState } from '@shuttles/core';
import { applyEvent, messageOf } from '@shuttles/core/internal';
import type { Run, Verification } from '@shuttles/replay';
import { describeDifference, endsATrip, type StepDifference } from '@shuttles/replay/internal';
import { demandIn, resume } from '@shuttles/sim/internal';
import { forkStep } from '../fork/fork-step.js';
import { differenceBetween, refuseImport, rulesOf, type PolicyOptions } from './recorded-rules.js';

export interface DecisionsVerified {
  /** How many steps came out the same. */
  readonly steps: number;
  readonly difference: StepDifference | null;
  /** What the policy threw, or why the core rejected its choice. */
  readonly failure?: string;
}

type LoggedStep = [LoggedEvent, ...LoggedEvent[]];

async function* stepsOf(run: Run): AsyncGenerator<LoggedStep[]> {
  let step: LoggedStep | undefined;
  for await (const batch of run.batches()) {
    const whole: LoggedStep[] = [];
    for (const event of batch) {
      if (event.step === step?.[0].step) step.push(event);
      else {
        if (step) whole.push(step);
        step = [event];
      }
    }
    yield whole;
  }
  if (step) yield [step];
}

/** What the deciding must know ahead. It is read from the log itself, since no cache is trusted. */
async function readAhead(
  run: Run,
): Promise<{ requests: { seq: number; row: DemandRow }[]; lastLeftOut: number; lastTrip: number }> {
  const ahead = { requests: [] as { seq: number; row: DemandRow }[], lastLeftOut: 0, lastTrip: 0 };
  for await (const batch of run.batches()) {
    for (const event of batch) {
      const row = demandIn(event);
      if (row) ahead.requests.push({ seq: event.seq, row });
      if (event.type === 'RunForked' && event.without.length > 0) ahead.lastLeftOut = event.seq;
      if (endsATrip(event)) ahead.lastTrip = event.seq;
    }
  }
  return ahead;
}

/** Decides a whole run again from its opening step and its requests, as far as the first step that differs. */
export async function verifyDecisions(run: Run, options: PolicyOptions = {}): Promise<DecisionsVerified> {
  refuseImport(run, 'decided again');
  const { requests, lastLeftOut, lastTrip } = await readAhead(run);
  const isLive = run.started.source === 'live';
  let state = initialState();
  let deciding: Generator<RunEvent[], void> | undefined;
  let steps = 0;

  async function goOnFrom(step: LoggedStep, before: RunState): Promise<void> {
    state = before;
    for (const event of step) applyEvent(state, event);
    const demand = requests.filter(({ seq }) => seq > state.seq).map(({ row }) => row);
    // While somebody was still to come whom a later fork left out, the run could not wind down.
    const open = isLive || state.seq < lastLeftOut;
    deciding = resume({ ...(await rulesOf(run, state.settings, options)), state, demand, open });
  }

  for await (const batch of stepsOf(run)) {
    for (const step of batch) {
      const [first] = step;
      // When a live run wound down was up to whoever stopped it.
      if (isLive && first.seq > lastTrip) return { steps, difference: null };
      const before = first.type === 'RunStarted' || first.type === 'RunForked' ? structuredClone(state) : state;
      let again: readonly RunEvent[];
      try {
        again = deciding === undefined ? step : (deciding.next().value ?? []);
      } catch (error) {
        return { steps, difference: differenceBetween(step, []), failure: messageOf(error) };
      }
      // A fork comes in between two steps, unless it passes over one that was due before it.
      if (first.type === 'RunForked' && (again[0]?.time ?? Infinity) >= first.time) {
        const withdrawn = step.flatMap((event) => (event.type === 'ShuttleWithdrawn' ? event.shuttle : []));
        again = forkStep(run, before, first.time, { ...first, withdrawn });
      }
      const difference = differenceBetween(step, again);
      if (difference !== null) return { steps, difference };
      if (before !== state) await goOnFrom(step, before);
      steps += 1;
    }
  }
  return { steps, difference: null };
}

/** A verification that has passed, with what deciding again has added to it. */
export function withDecisions(
  run: Run,
  passed: Verification,
  decisions: DecisionsVerified,
): Verification & { decisions: DecisionsVerified } {
  const { difference, failure } = decisions;
  if (difference === null) return { ...passed, decisions };
  const { seq, step, logged } = difference;
  const problem = [
    `step ${step} comes out otherwise when it is decided again.`,
    ...describeDifference(difference, run),
    failure ?? [],
  ]
    .flat()
    .join(' ');
  const fault = {
    check: 'decision',
    seq,
    line: seq,
    type: logged?.type ?? null,
    problem: problem.replace(/\.$/, ''),
  } as const;
  return { ...passed, ok: false, anchored: false, fault, decisions };
}
