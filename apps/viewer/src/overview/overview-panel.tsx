import { moneyIn, type Flag, type Summary } from '@shuttles/replay';
import { duration, words } from '@shuttles/replay/internal';
import { memo, type ReactNode } from 'react';
import { flagLabels } from '../fares/labels.js';
import { Figure, Section } from '../parts/layout.js';
import { capitalised, count, orDash, percent } from '../parts/numbers.js';
import type { Overview, PassengerGroup } from '../queries/overview.js';
import { useRun, useSession } from '../session/hooks.js';
import { Bars, Histogram, StackedBar } from './plots.js';
import { VerificationCard } from './verification.js';

const FLAGS: readonly Flag[] = ['above_quote', 'above_solo', 'late'];

function FlagRow({ flag, overview }: { flag: Flag; overview: Overview }): ReactNode {
  const session = useSession();
  const [named = [], all] = [overview.flagged[flag], overview.ledger.flags[flag]];
  return (
    <li>
      <span>{flagLabels[flag]}</span>
      <span className="named">
        {named.map((passenger) => (
          <button
            key={passenger}
            className="link"
            aria-label={`Passenger ${passenger}`}
            title={`Passenger ${passenger}`}
            onClick={() => session.visitPassenger(passenger)}
          >
            {passenger}
          </button>
        ))}
        {all > named.length && <span className="muted">…</span>}
      </span>
      {all === 0 ? (
        <span className="badge">None</span>
      ) : (
        <button
          className="badge warning"
          aria-label={`${flagLabels[flag]}: list all ${all}`}
          onClick={() => session.choose({ tab: 'fares', group: flag, passenger: undefined })}
        >
          {count(all)} ›
        </button>
      )}
    </li>
  );
}

function AuditFlags({ overview }: { overview: Overview }): ReactNode {
  const { ledger } = overview;
  const run = useRun().header;
  const { legCostMicros, fareMicros } = ledger.totals;
  return (
    <Section
      title="Audit"
      note={ledger.balanced ? 'The ledger balances' : <span className="flagged">The ledger does not balance</span>}
    >
      <ul className="flags">
        {FLAGS.map((flag) => (
          <FlagRow key={flag} flag={flag} overview={overview} />
        ))}
      </ul>
      <p className="hint">
        The legs cost {moneyIn(run, legCostMicros)}; riders' shares come to {moneyIn(run, fareMicros)}.
      </p>
    </Section>
  );
}

function KeyFigures({ summary }: { summary: Summary }): ReactNode {
  const run = useRun().header;
  const money = (units: number | null): string => orDash(units, (value) => moneyIn(run, value * 1e6));
  const twoDigits = (value: number | null, unit = ''): string => orDash(value, (known) => known.toFixed(2) + unit);
  const served = `${count(summary.delivered)} of ${count(summary.passengers)}`;
  const figures = [
    [
      'Served',
      percent(summary.servedShare),
      summary.unroutable > 0 ? `${served}\n${count(summary.unroutable)} unroutable` : served,
    ],
    ['Mean wait', orDash(summary.meanWaitSeconds, duration), `Median ${orDash(summary.medianWaitSeconds, duration)}`],
    ['Mean fare', money(summary.meanFare), `Solo ${money(summary.meanSoloFare)}`],
    ['Pooled', percent(summary.pooledShare), 'of rides'],
    ['Detour', twoDigits(summary.detourRatio, '×'), 'the direct distance'],
    ['Occupancy', twoDigits(summary.occupancy), `${twoDigits(summary.loadedOccupancy)} when loaded`],
  ] as const;
  return (
    <section className="section" aria-label="Key figures">
      <dl className="figures">
        {figures.map(([label, value, note]) => (
          <Figure key={label} label={label} note={note}>
            {value}
          </Figure>
        ))}
      </dl>
    </section>
  );
}

function Outcomes({ summary }: { summary: Summary }): ReactNode {
  const session = useSession();
  const list = (group: PassengerGroup) => () => session.choose({ tab: 'fares', group, passenger: undefined });
  const parts = [
    { label: 'Delivered', value: summary.delivered, tone: 'cool' },
    { label: 'Left behind', value: summary.gaveUp + summary.stranded, tone: 'warm', onClick: list('left_behind') },
    { label: 'Cancelled', value: summary.cancelled, tone: 'deep', onClick: list('cancelled') },
    { label: 'Under way', value: summary.underWay, tone: 'pale' },
    { label: 'Unroutable', value: summary.unroutable, tone: 'plain', onClick: list('unroutable') },
  ];
  return (
    <Section title="Passengers" note={`${count(summary.passengers)} in all`}>
      <StackedBar parts={parts} />
    </Section>
  );
}

function RidePlots({ overview }: { overview: Overview }): ReactNode {
  const session = useSession();
  const { summary, waitMinutes, percentOfSolo, longestWait } = overview;
  if (waitMinutes.length === 0) return null;
  return (
    <>
      <Section title="Wait for pickup" note={`9 in 10 within ${orDash(summary.p90WaitSeconds, duration)}`}>
        <Histogram label="Rides by minutes waited" values={waitMinutes} unit=" min" />
        {longestWait && (
          <p className="hint">
            The longest was {duration(longestWait.seconds)}:{' '}
            <button className="link" onClick={() => session.visitPassenger(longestWait.passenger)}>
              passenger {longestWait.passenger}
            </button>
          </p>
        )}
      </Section>
      <Section title="Fare as a share of the solo fare" note={`${percent(summary.fareToSolo)} overall`}>
        <Histogram
          label="Rides by their fare as a share of the solo fare"
          values={percentOfSolo}
          unit="%"
          limit={100}
        />
      </Section>
    </>
  );
}

export const OverviewPanel = memo(({ overview }: { overview: Overview }) => {
  const { summary, ledger } = overview;
  const refusals = Object.entries(summary.refusals).map(([reason, value]) => ({
    label: capitalised(words(reason)),
    value,
  }));
  const driving = [
    { label: 'Loaded', value: summary.loadedKm, tone: 'cool' },
    { label: 'Empty', value: summary.emptyKm, tone: 'plain' },
  ];
  return (
    <div className="page">
      <VerificationCard />
      <KeyFigures summary={summary} />
      <AuditFlags overview={overview} />
      <Outcomes summary={summary} />
      <RidePlots overview={overview} />
      <Section title="Distance driven" note={`${count(summary.vehicleKm)} km${ledger.estimated ? ', estimated' : ''}`}>
        <StackedBar parts={driving} unit=" km" />
      </Section>
      {refusals.length > 0 && (
        <Section title="Refusals by reason">
          <Bars parts={refusals} />
        </Section>
      )}
    </div>
  );
});
