import { toMinorUnit } from '@shuttles/core/internal';
import { moneyIn, type Flag, type Ledger, type Summary } from '@shuttles/replay';
import { duration, words } from '@shuttles/replay/internal';
import { memo, type ReactNode } from 'react';
import { flagLabels } from '../fares/labels.js';
import { Figure, Section } from '../parts/layout.js';
import { capitalised, count, orDash, percent } from '../parts/numbers.js';
import type { PassengerGroup } from '../session/address.js';
import type { Overview } from '../session/analysis.js';
import { useSession } from '../session/hooks.js';
import { Bars, Histogram, StackedBar } from './plots.js';
import { VerificationCard } from './verification.js';

const FLAGS: readonly Flag[] = ['above_quote', 'above_solo', 'late'];
const NAMED = 3;

function FlagRow({ flag, ledger }: { flag: Flag; ledger: Ledger }): ReactNode {
  const session = useSession();
  const flagged = ledger.entries.filter(({ flags }) => flags.includes(flag));
  return (
    <li>
      <span>{flagLabels[flag]}</span>
      <span className="named">
        {flagged.slice(0, NAMED).map(({ passenger }) => (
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
        {flagged.length > NAMED && <span className="muted">…</span>}
      </span>
      {flagged.length === 0 ? (
        <span className="badge">None</span>
      ) : (
        <button
          className="badge warning"
          aria-label={`${flagLabels[flag]}: list all ${flagged.length}`}
          onClick={() => session.choose({ tab: 'fares', group: flag, passenger: undefined })}
        >
          {count(flagged.length)} ›
        </button>
      )}
    </li>
  );
}

function AuditFlags({ ledger }: { ledger: Ledger }): ReactNode {
  const { run } = useSession();
  const { legCostMicros, fareMicros } = ledger.totals;
  return (
    <Section
      title="Audit"
      note={ledger.balanced ? 'The ledger balances' : <span className="flagged">The ledger does not balance</span>}
    >
      <ul className="flags">
        {FLAGS.map((flag) => (
          <FlagRow key={flag} flag={flag} ledger={ledger} />
        ))}
      </ul>
      <p className="hint">
        The legs cost {moneyIn(run, legCostMicros)}; riders' shares come to {moneyIn(run, fareMicros)}.
      </p>
    </Section>
  );
}

function KeyFigures({ summary }: { summary: Summary }): ReactNode {
  const { run } = useSession();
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

function RidePlots({ overview: { passengers, summary } }: { overview: Overview }): ReactNode {
  const rides = passengers.filter(({ status }) => status === 'delivered');
  if (rides.length === 0) return null;
  const minutes = rides.map(({ appeared, boarded }) => ((boarded ?? appeared) - appeared) / 60);
  const ofSolo = rides.flatMap(({ chargedMicros, soloMicros }) => {
    const solo = toMinorUnit(soloMicros ?? 0, summary);
    return solo > 0 ? (100 * (chargedMicros ?? 0)) / solo : [];
  });
  return (
    <>
      <Section title="Wait for pickup" note={`9 in 10 within ${orDash(summary.p90WaitSeconds, duration)}`}>
        <Histogram label="Rides by minutes waited" values={minutes} unit=" min" />
      </Section>
      <Section title="Fare as a share of the solo fare" note={`${percent(summary.fareToSolo)} overall`}>
        <Histogram label="Rides by their fare as a share of the solo fare" values={ofSolo} unit="%" limit={100} />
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
      <AuditFlags ledger={ledger} />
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
