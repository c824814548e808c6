import { formatMoney } from '@shuttles/core';
import type { Receipt } from '@shuttles/replay';
import { distance, duration, recordSectionOf } from '@shuttles/replay/internal';
import { TriangleAlert, UserX } from 'lucide-react';
import type { ReactNode } from 'react';
import { ExplainButton } from '../decisions/explain-panel.js';
import { EventLink } from '../parts/buttons.js';
import { DetailHead, Empty, Figure, Section, WordedTable } from '../parts/layout.js';
import { capitalised, flagLabels, statusLabel } from '../parts/wording.js';
import { useReceipt, useSession } from '../session/hooks.js';
import { TariffReceiptTable } from '../tariff/tariff-receipt.js';
import { RidesOfPerson } from './passenger-list.js';
import { PriceHistory } from './price-history.js';
import { ReceiptTable, SharingStrip } from './receipt-table.js';
import { Refusals, TripStory } from './trip-story.js';

function Flags({ receipt: { flags, boarded, alighted } }: { receipt: Receipt }): ReactNode {
  if (flags.length === 0 || !boarded || !alighted) return null;
  return (
    <>
      <p className="badges">
        {flags.map((flag) => (
          <span key={flag} className="badge warning">
            <TriangleAlert size={12} aria-hidden /> {flagLabels[flag]}
          </span>
        ))}
      </p>
      {flags.includes('above_solo') && (
        <p className="hint">
          The ride was {distance(alighted.rideMetres)}, and the direct route from where they boarded is{' '}
          {distance(boarded.directMetres)}.
        </p>
      )}
    </>
  );
}

function Headline({ receipt }: { receipt: Receipt }): ReactNode {
  const { chargedMicros, soloMicros, savingMicros, tariff, request, boarded, outcome, quotes, recordedMicros } =
    receipt;
  const { record, shuttle, alighted } = receipt;
  const waitEnded = record?.knowsWait === false ? null : (boarded ?? outcome);
  // In a table, the operator's charge is the fare, and a solo fare needs both a vehicle and a direct route.
  const charge = record ? (recordedMicros ?? chargedMicros) : chargedMicros;
  const compared = !record || (record.knowsDirect && shuttle !== null);
  const amount = (seq: number | undefined, micros: number): ReactNode => (
    <EventLink seq={seq}>{formatMoney(micros, tariff)}</EventLink>
  );
  return (
    <section className="section" aria-label="In brief">
      {chargedMicros === null && (
        <p className="outcome">{outcome ? capitalised(outcome.explanation) : 'The trip has not ended'}.</p>
      )}
      <dl className="headline">
        {charge !== null && (
          <div className="figure fare">
            <dt>
              {record && recordedMicros !== null
                ? 'Charged'
                : record || recordedMicros !== null
                  ? 'Fare by legs'
                  : 'Fare'}
            </dt>
            <dd>
              {amount(outcome?.seq, charge)} <small>{tariff.currency}</small>
            </dd>
          </div>
        )}
        {!record && recordedMicros !== null && <Figure label="Charged">{amount(outcome?.seq, recordedMicros)}</Figure>}
        {quotes[0] && <Figure label="Quoted">{amount(quotes[0].seq, quotes[0].fareMicros)}</Figure>}
        {compared && soloMicros !== null && (
          <Figure label="Solo fare">{amount((boarded ?? request)?.seq, soloMicros)}</Figure>
        )}
        {compared && savingMicros !== null && recordedMicros === null && (
          <Figure label={savingMicros < 0 ? 'Extra' : 'Saved'}>{amount(outcome?.seq, Math.abs(savingMicros))}</Figure>
        )}
        {record && boarded && alighted && (
          <>
            {record.length !== 'unknown' && (
              <Figure label={record.length === 'recorded' ? 'Length' : 'Estimated length'}>
                <EventLink seq={alighted.seq}>{distance(record.metres ?? alighted.rideMetres)}</EventLink>
              </Figure>
            )}
            <Figure label="Aboard">
              <EventLink seq={alighted.seq}>{duration(alighted.time - boarded.time)}</EventLink>
            </Figure>
          </>
        )}
        {request && waitEnded && waitEnded.time >= request.appears && (
          <Figure label="Waited">
            <EventLink seq={waitEnded.seq}>{duration(waitEnded.time - request.appears)}</EventLink>
          </Figure>
        )}
      </dl>
      <Flags receipt={receipt} />
      {request && <ExplainButton>Why this wait?</ExplainButton>}
    </section>
  );
}

function RecordCells({ receipt }: { receipt: Receipt }): ReactNode {
  const section = recordSectionOf(receipt);
  if (section.rows.length === 0) return null;
  return (
    <Section title={section.heading}>
      <WordedTable section={section} />
    </Section>
  );
}

export function FarePage({ passenger }: { passenger: string }): ReactNode {
  const session = useSession();
  const receipt = useReceipt(passenger);
  // Nobody knows who shared a ride whose vehicle is not recorded.
  const hasLegs = receipt?.shuttle !== null && Boolean(receipt?.legs.length);
  return (
    <>
      <DetailHead
        title={`Passenger ${passenger}`}
        back="All passengers"
        onBack={() => session.choose({ passenger: undefined })}
        onEvents={() => session.showEvents({ ofPassenger: passenger })}
      >
        {receipt && (
          <span className={`badge ${receipt.status === 'delivered' ? 'good' : ''}`}>
            {statusLabel(receipt.status, session.run.header)}
          </span>
        )}
      </DetailHead>
      {receipt && (
        <div className="page">
          <Headline receipt={receipt} />
          <TariffReceiptTable passenger={passenger} />
          {hasLegs && <SharingStrip receipt={receipt} />}
          {hasLegs && <ReceiptTable receipt={receipt} />}
          {receipt.quotes.length > 0 && <PriceHistory receipt={receipt} />}
          <TripStory receipt={receipt} />
          <Refusals receipt={receipt} />
          <RecordCells receipt={receipt} />
          <RidesOfPerson passenger={passenger} />
        </div>
      )}
      {receipt === null && (
        <Empty icon={UserX} title="No such passenger">
          The link may belong to another run.
        </Empty>
      )}
    </>
  );
}
