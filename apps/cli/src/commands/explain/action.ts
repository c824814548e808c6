import { InputError } from '@shuttles/core';
import { formatTime } from '@shuttles/core/internal';
import type { Run } from '@shuttles/replay';
import {
  describeAnswer,
  describeCheck,
  describeDecision,
  describeDifference,
  distance,
  type ExplainTarget,
  type Explanation,
  type ShuttleAnswer,
} from '@shuttles/replay/internal';
import { explain } from '@shuttles/runner/internal';
import { countArgument } from '../../terminal/arguments.js';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { oneLine, print, printJson, warn } from '../../terminal/output.js';
import { eventLine, type Report } from '../../terminal/state-report.js';
import { section } from '../../terminal/table.js';
import type { ExplainFlags } from './define.js';

const MOST_NOT_ASKED = 50;

function groupOf(answer: ShuttleAnswer): string {
  if ('score' in answer) return 'Offers';
  if (answer.seq !== undefined) return 'Refused earlier';
  return answer.taken ? 'Taken' : answer.asked ? 'Refused' : 'Not asked';
}

function answersText(decision: Explanation, run: Run): string[] {
  const rowsOf = (answer: ShuttleAnswer): string[][] => {
    const { verdict, text, note } = describeAnswer(answer, decision, run);
    const row = [`Shuttle ${answer.shuttle}`, `${distance(answer.distanceMetres)} away`, verdict, text];
    return note === undefined ? [row] : [row, ['', '', '', note]];
  };
  return [...new Set(decision.shuttles.map(groupOf))].map((group) => {
    const answers = decision.shuttles.filter((answer) => groupOf(answer) === group);
    const shown = group === 'Not asked' ? answers.slice(0, MOST_NOT_ASKED) : answers;
    const more =
      shown.length < answers.length ? `\n  and ${answers.length - shown.length} farther off, which --json lists` : '';
    return section(group, shown.flatMap(rowsOf), 'lrll') + more;
  });
}

function checksText({ shuttles: [first] }: Explanation, run: Run): string {
  const checks = first && 'checks' in first ? (first.checks ?? []) : [];
  const rows = checks.map((check) => [check.passed ? 'passed' : 'FAILED', ...describeCheck(check, run)]);
  return section("The report's checks, in turn", rows, 'llll');
}

function explanationText(decision: Explanation, run: Run): string {
  const { seq, time, policy, kind, difference, events } = decision;
  const heading = `Event ${seq}, at ${formatTime(time, run.started.calendar)}, under policy ${policy}`;
  const agreement =
    difference === null
      ? ['Decided again, it comes out as in the log.']
      : [
          `THIS DIFFERS FROM THE LOG, at event ${difference.seq}.`,
          ...describeDifference(difference, run).map((line) => `  ${line}`),
        ];
  const story = kind === 'routine' ? 'The step' : 'Their wait, from the log; --seq N explains each decision';
  const parts = [
    [heading, ...describeDecision(decision, run), ...agreement].map(oneLine).join('\n'),
    checksText(decision, run),
    ...answersText(decision, run),
    [story, ...events.map((event) => eventLine(event, run))].join('\n'),
  ];
  return parts.filter(Boolean).join('\n\n');
}

export async function explanationReport(run: Run, target: ExplainTarget, policyFile?: string): Promise<Report> {
  const decision = await explain(run, target, { policyFile, onWarning: warn });
  if (target.seq !== undefined && target.passenger !== undefined && decision.passenger !== target.passenger) {
    const problem = `the step that holds event ${target.seq} decides nothing about passenger "${target.passenger}".`;
    throw new InputError({ problem, remedy: 'Leave out --seq to see their decisions, with their numbers.' });
  }
  return { text: () => explanationText(decision, run), json: () => decision };
}

function targetIn({ passenger, seq }: ExplainFlags): ExplainTarget {
  if (seq !== undefined) return { seq: countArgument(seq, '--seq'), passenger };
  if (passenger !== undefined) return { passenger };
  throw new InputError({ problem: 'there is nothing to explain.', remedy: 'Add --passenger ID or --seq N.' });
}

export async function explainRun(folder: string, flags: ExplainFlags): Promise<void> {
  const target = targetIn(flags);
  const report = await explanationReport(openRunInTerminal(folder), target, flags.policy);
  if (flags.json) printJson(report.json());
  else print(report.text());
}
