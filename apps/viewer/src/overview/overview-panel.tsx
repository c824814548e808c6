import { toMinorUnit } from '@shuttles/core/internal';
import { moneyIn, type Summary } from '@shuttles/replay';
import { duration, words } from '@shuttles/replay/internal';
import { memo, type ReactNode } from 'react';
import { Figure, Section } from '../parts/layout.js';
import { capitalised, count, orDash, percent } from '../parts/numbers.js';
import type { PassengerGroup } from '../session/address.js';
import { useSession } from '../session/hooks.js';
import type { Findings } from '../session/studies.js';
import { AuditFlags } from './audit-flags.js';
import { IntegrityCard } from './integrity.js';
import { Bars, Histogram, StackedBar } from './plots.js';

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

function RidePlots({ findings: { passengers, summary } }: { findings: Findings }): ReactNode {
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

export const OverviewPanel = memo(({ findings }: { findings: Findings }) => {
  const { summary, ledger } = findings;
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
      <IntegrityCard />
      <KeyFigures summary={summary} />
      <AuditFlags ledger={ledger} />
      <Outcomes summary={summary} />
      <RidePlots findings={findings} />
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
