import { grouped, groupedCount } from '@shuttles/core/internal';
import { moneyIn, type Flag, type Summary } from '@shuttles/replay';
import { distance, duration, recordSection, words } from '@shuttles/replay/internal';
import { memo, type ReactNode } from 'react';
import { capitalised, count, flagLabels, orDash, percent, statusLabel } from '../parts/wording.js';
import { Figure, Section, WordedTable } from '../parts/layout.js';
import type { Overview, PassengerGroup } from '../queries/overview.js';
import { useRun, useSession } from '../session/hooks.js';
import type { RunHeader } from '../session/run-client.js';
import { Bars, Histogram, StackedBar } from './plots.js';
import { VerificationCard } from './verification.js';

const FLAGS: readonly Flag[] = ['above_quote', 'above_solo', 'late'];

/** A table holds no quotes and no deadlines. */
const RECORD_FLAGS: readonly Flag[] = ['above_solo'];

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
        {(ledger.record ? RECORD_FLAGS : FLAGS).map((flag) => (
          <FlagRow key={flag} flag={flag} overview={overview} />
        ))}
      </ul>
      <p className="hint">
        The legs cost {moneyIn(run, legCostMicros)}; riders' shares come to {moneyIn(run, fareMicros)}.
      </p>
    </Section>
  );
}

function RecordAccount({ ledger }: Pick<Overview, 'ledger'>): ReactNode {
  const section = recordSection(ledger);
  const charged = ledger.totals.recordedMicros !== null;
  if (!charged && ledger.record?.rides.rows === ledger.record?.total.rows) return null;
  return (
    <Section
      title={charged ? section.heading : "The record's rows"}
      note={!ledger.balanced && <span className="flagged">The ledger does not balance</span>}
    >
      <WordedTable section={section} columns={charged ? [0, 1, 2] : [0, 1]} />
    </Section>
  );
}

type KeyFigure = readonly [label: string, value: string, note: string];

/** A simulation shows a dash for a figure that it lacks. A record leaves out what it does not tell. */
function figuresOf(summary: Summary, run: RunHeader): KeyFigure[] {
  const { record, delivered, passengers, unroutable, recordedRevenue, operatingCost, meanWalkAfterMetres } = summary;
  const money = (units: number | null = null): string => orDash(units, (value) => moneyIn(run, value * 1e6));
  const { currency, minorUnitMicros } = summary;
  const total = (units: number): string => grouped(units, Math.max(0, 6 - Math.floor(Math.log10(minorUnitMicros))));
  const twoDigits = (value: number | null, unit = ''): string => orDash(value, (known) => known.toFixed(2) + unit);
  const time = (seconds: number | null): string => orDash(seconds, duration);
  const told = (value: number | null): boolean => !record || value !== null;
  const fleet = record?.vehicles ?? true;
  const served = `${count(delivered)} of ${count(passengers)}${unroutable > 0 ? `\n${count(unroutable)} unroutable` : ''}`;
  const figures: (KeyFigure | false)[] = [
    record
      ? ['Rides', count(delivered), `of ${groupedCount(passengers, 'row')}`]
      : ['Served', percent(summary.servedShare), served],
    told(summary.meanWaitSeconds) && [
      'Mean wait',
      time(summary.meanWaitSeconds),
      `Median ${time(summary.medianWaitSeconds)}`,
    ],
    record !== undefined && ['Mean ride', time(summary.meanRideSeconds), 'to the drop-off'],
    record !== undefined && recordedRevenue !== null && ['Charged', total(recordedRevenue), `${currency}, all rows`],
    !record && ['Mean fare', money(summary.meanFare), `Solo ${money(summary.meanSoloFare)}`],
    told(summary.pooledShare) && ['Pooled', percent(summary.pooledShare), 'of rides'],
    told(summary.detourRatio) && ['Detour', twoDigits(summary.detourRatio, '×'), 'the direct distance'],
    fleet && ['Occupancy', twoDigits(summary.occupancy), `${twoDigits(summary.loadedOccupancy)} when loaded`],
    operatingCost !== undefined && [
      'Cost',
      total(operatingCost),
      `${currency}, for ${count(summary.vehicleHours ?? 0)} hours`,
    ],
    operatingCost !== undefined && ['Cost per ride', money(summary.costPerRide), 'of those delivered'],
    operatingCost !== undefined && ['Fares cover', percent(summary.costRecovery ?? null), 'of the cost'],
    meanWalkAfterMetres !== undefined && [
      'Mean walk',
      orDash(summary.meanWalkMetres, distance),
      `and ${orDash(meanWalkAfterMetres, distance)} after`,
    ],
  ];
  return figures.filter((figure) => figure !== false);
}

function KeyFigures({ summary }: { summary: Summary }): ReactNode {
  const figures = figuresOf(summary, useRun().header);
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
    {
      label: statusLabel('unroutable', session.run.header),
      value: summary.unroutable,
      tone: 'plain',
      onClick: list('unroutable'),
    },
  ];
  return (
    <Section title={summary.record ? 'Rows' : 'Passengers'} note={`${count(summary.passengers)} in all`}>
      <StackedBar parts={parts} />
    </Section>
  );
}

function RidePlots({ overview }: { overview: Overview }): ReactNode {
  const session = useSession();
  const { summary, waitMinutes, percentOfSolo, rideMinutes, charges, longestWait } = overview;
  return (
    <>
      {waitMinutes.length > 0 && (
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
      )}
      {percentOfSolo.length > 0 && (
        <Section title="Fare as a share of the solo fare" note={`${percent(summary.fareToSolo)} overall`}>
          <Histogram
            label="Rides by their fare as a share of the solo fare"
            values={percentOfSolo}
            unit="%"
            limit={100}
          />
        </Section>
      )}
      {charges.length > 0 && (
        <Section title="Charge for a ride" note={`In ${summary.currency}`}>
          <Histogram label="Rides by their charge" values={charges} unit="" />
        </Section>
      )}
      {rideMinutes.length > 0 && (
        <Section title="Time aboard">
          <Histogram label="Rides by minutes aboard" values={rideMinutes} unit=" min" />
        </Section>
      )}
    </>
  );
}

export const OverviewPanel = memo(({ overview }: { overview: Overview }) => {
  const { summary, ledger } = overview;
  const refusals = Object.entries(summary.refusals).map(([reason, value]) => ({
    label: capitalised(words(reason)),
    value,
  }));
  const fleet = summary.record?.vehicles ?? true;
  const driving = [
    { label: 'Loaded', value: summary.loadedKm, tone: 'cool' },
    { label: 'Empty', value: summary.emptyKm, tone: 'plain' },
  ];
  return (
    <div className="page">
      <VerificationCard />
      <KeyFigures summary={summary} />
      {ledger.record && <RecordAccount ledger={ledger} />}
      {fleet && <AuditFlags overview={overview} />}
      <Outcomes summary={summary} />
      <RidePlots overview={overview} />
      {fleet && (
        <Section
          title="Distance driven"
          note={`${count(summary.vehicleKm)} km${ledger.estimated ? ', estimated' : ''}`}
        >
          <StackedBar parts={driving} unit=" km" />
        </Section>
      )}
      {refusals.length > 0 && (
        <Section title="Refusals by reason">
          <Bars parts={refusals} />
        </Section>
      )}
    </div>
  );
});
