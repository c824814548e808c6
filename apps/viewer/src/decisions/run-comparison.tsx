import { formatMoney, type LoggedEvent } from '@shuttles/core';
import { formatTime, groupedCount } from '@shuttles/core/internal';
import { describeEvent, moneyIn, type Receipt, type Summary, type TripChange } from '@shuttles/replay';
import { duration, signed } from '@shuttles/replay/internal';
import { useEffect, useState, type ReactNode } from 'react';
import { capitalised, count, orDash, statusLabel } from '../parts/wording.js';
import { Progress, Section } from '../parts/layout.js';
import type { GainsAndLosses, Riders } from '../queries/decisions.js';
import { sharedAnswer } from '../queries/sharing.js';
import { RunContext, useLatest, useReceipt, useRun, useSession } from '../session/hooks.js';
import type { RunClient } from '../session/run-client.js';
import type { Observable } from 'rxjs';
import { ExplainButton } from './explain-panel.js';

const RIDERS_AT_FIRST = 5;

type Pair = readonly [RunClient, RunClient];

/** By the second run, which is never set beside another first. */
const comparisons = new WeakMap<RunClient, Observable<unknown>>();

function useComparison([first, second]: Pair): GainsAndLosses | undefined {
  const session = useSession();
  const [comparison, setComparison] = useState<GainsAndLosses>();
  useEffect(() => {
    const query = { name: 'comparison', runs: [first.id, second.id], args: [] };
    const answers = comparisons.get(second) ?? session.source.ask(query).pipe(sharedAnswer());
    comparisons.set(second, answers);
    const asking = session.on(answers, (answer) => setComparison(answer as GainsAndLosses));
    return () => asking.unsubscribe();
  }, [session, first, second]);
  return comparison;
}

function tripInBrief(
  { status, request, boarded, outcome, shuttle, chargedMicros }: Receipt,
  { header }: RunClient,
): string {
  const waitEnded = boarded ?? outcome;
  const wait = request && waitEnded ? duration(Math.max(0, waitEnded.time - request.appears)) : undefined;
  if (chargedMicros === null) return `${statusLabel(status, header)}${wait ? ` after ${wait}` : ''}.`;
  return `Waited ${wait}${shuttle === null ? '' : ` for shuttle ${shuttle}`}, and paid ${moneyIn(header, chargedMicros)}.`;
}

function Trip({ passenger }: { passenger: string }): ReactNode {
  const [run, receipt] = [useRun(), useReceipt(passenger)];
  return receipt === null ? 'Not in this run.' : receipt && tripInBrief(receipt, run);
}

/** One line for each run. */
function Sides({ runs, children }: { runs: Pair; children: (run: RunClient, at: number) => ReactNode }): ReactNode {
  return (
    <ul className="sides">
      {runs.map((run, at) => (
        <li key={run.id}>
          <span className="letter">{'AB'[at]}</span>
          <div>
            <RunContext value={run}>{children(run, at)}</RunContext>
          </div>
        </li>
      ))}
    </ul>
  );
}

function Parting({ events, at }: { events: readonly (LoggedEvent | null)[]; at: number }): ReactNode {
  const [session, run] = [useSession(), useRun()];
  const [event, other] = [events[at], events[1 - at]];
  if (!event) return 'The log ends before this.';
  if (other && other.time < event.time) return <span className="muted">Nothing happens at that moment.</span>;
  const goThere = (): void => {
    session.lead(run);
    session.inspect(event.seq);
  };
  return (
    <>
      <button className="traced" title={`Go to event ${event.seq}`} onClick={goThere}>
        {formatTime(event.time, run.header.started.calendar)}
      </button>{' '}
      {describeEvent(event, run.header)} <ExplainButton seq={event.seq}>Explain</ExplainButton>
    </>
  );
}

const FIGURES: readonly (readonly [label: string, of: (summary: Summary) => string])[] = [
  ['Delivered', ({ delivered }) => count(delivered)],
  ['Gave up', ({ gaveUp }) => count(gaveUp)],
  ['Mean wait', ({ meanWaitSeconds }) => orDash(meanWaitSeconds, duration)],
  ['Mean ride', ({ meanRideSeconds }) => orDash(meanRideSeconds, duration)],
  ['Driven', ({ vehicleKm }) => orDash(vehicleKm, (km) => `${count(km)} km`)],
];

function Figures({ runs, settings }: { runs: Pair; settings: GainsAndLosses['settings'] }): ReactNode {
  const summaries = [useLatest(runs[0].overview), useLatest(runs[1].overview)].map(({ overview }) => overview?.summary);
  const shown = (value: unknown): string =>
    (value === null ? '–' : typeof value === 'string' ? value : JSON.stringify(value)).slice(0, 24);
  const rows = [
    ...settings.map(({ name, before, after }) => [name, shown(before), shown(after)]),
    ...FIGURES.map(([label, of]) => [label, ...summaries.map((summary) => (summary ? of(summary) : '…'))]),
  ];
  return <Table header={['', 'A', 'B']} rows={rows} />;
}

function Table({ header, rows }: { header: readonly string[]; rows: readonly (readonly ReactNode[])[] }): ReactNode {
  return (
    <table className="compared">
      <thead>
        <tr>
          {header.map((label) => (
            <th key={label}>{label}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells, row) => (
          <tr key={row}>
            {cells.map((cell, column) => (
              <td key={column} colSpan={column === cells.length - 1 ? header.length - column : 1}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function shiftBetween(before: number | null, after: number | null): string {
  const seconds = Math.round((after ?? 0) - (before ?? 0));
  return seconds === 0 ? 'same' : `${seconds > 0 ? '+' : '−'}${duration(Math.abs(seconds))}`;
}

function RiderList({ title, riders }: { title: string; riders: Riders }): ReactNode {
  const [session, { header }] = [useSession(), useRun()];
  const [all, setAll] = useState(false);
  const listed = all ? riders.listed : riders.listed.slice(0, RIDERS_AT_FIRST);
  function cellsOf({ before, after, fareChangeMicros }: TripChange): string[] {
    if (before === null || after === null) return [];
    if (fareChangeMicros === null)
      return [`${statusLabel(before.status, header)} → ${statusLabel(after.status, header)}`];
    const fare = signed(formatMoney(fareChangeMicros, header.started.settings.tariff));
    return [shiftBetween(before.boarded, after.boarded), shiftBetween(before.alighted, after.alighted), fare];
  }
  const rows = listed.map((change) => [
    <button key="id" className="link" onClick={() => session.visitPassenger(change.passenger)}>
      {change.passenger}
    </button>,
    ...cellsOf(change),
  ]);
  return (
    <Section title={title} note={groupedCount(riders.count, 'rider')}>
      {rows.length > 0 && <Table header={['Passenger', 'Pickup', 'Arrival', 'Fare']} rows={rows} />}
      {listed.length < riders.listed.length && (
        <button className="link" onClick={() => setAll(true)}>
          Show {riders.listed.length < riders.count ? `the first ${riders.listed.length}` : 'all'}
        </button>
      )}
    </Section>
  );
}

export function RunComparison({ runs, warnings }: { runs: Pair; warnings: readonly string[] }): ReactNode {
  const { passenger } = useLatest(useSession().view);
  const comparison = useComparison(runs);
  if (comparison === undefined) {
    return (
      <div className="section">
        <Progress label="Comparing the two runs" />
      </div>
    );
  }
  const { firstDecision, settings, gain, lose, unmatched } = comparison;
  return (
    <>
      {passenger !== undefined && (
        <Section title={`Passenger ${passenger}`}>
          <Sides runs={runs}>{() => <Trip passenger={passenger} />}</Sides>
        </Section>
      )}
      <Section title="The two runs" note={unmatched > 0 && `${groupedCount(unmatched, 'passenger')} in only one`}>
        <Figures runs={runs} settings={settings} />
        {warnings.map((warning) => (
          <p key={warning} className="hint">
            {capitalised(warning)}
          </p>
        ))}
      </Section>
      <Section title="First differing decision">
        {firstDecision ? (
          <Sides runs={runs}>
            {(_, at) => <Parting events={[firstDecision.before, firstDecision.after]} at={at} />}
          </Sides>
        ) : (
          <p className="muted">Every decision is the same in both runs.</p>
        )}
      </Section>
      <RiderList title="Who gains in B" riders={gain} />
      <RiderList title="Who loses in B" riders={lose} />
    </>
  );
}
