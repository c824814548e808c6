import { formatMoney } from '@shuttles/core';
import type { Receipt } from '@shuttles/replay';
import { distance, duration } from '@shuttles/replay/internal';
import { TriangleAlert, UserX } from 'lucide-react';
import type { ReactNode } from 'react';
import { ExplainButton } from '../decisions/explain-panel.js';
import { EventLink } from '../parts/buttons.js';
import { DetailHead, Empty, Figure } from '../parts/layout.js';
import { capitalised } from '../parts/numbers.js';
import { useReceipt, useSession } from '../session/hooks.js';
import { TariffReceiptTable } from '../tariff/tariff-receipt.js';
import { flagLabels, statusLabel } from './labels.js';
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
  const waitEnded = boarded ?? outcome;
  const amount = (seq: number | undefined, micros: number): ReactNode => (
    <EventLink seq={seq}>{formatMoney(micros, tariff)}</EventLink>
  );
  return (
    <section className="section" aria-label="In brief">
      {chargedMicros === null && (
        <p className="outcome">{outcome ? capitalised(outcome.explanation) : 'The trip has not ended'}.</p>
      )}
      <dl className="headline">
        {chargedMicros !== null && (
          <div className="figure fare">
            <dt>{recordedMicros === null ? 'Fare' : 'Fare by legs'}</dt>
            <dd>
              {amount(outcome?.seq, chargedMicros)} <small>{tariff.currency}</small>
            </dd>
          </div>
        )}
        {recordedMicros !== null && <Figure label="Charged">{amount(outcome?.seq, recordedMicros)}</Figure>}
        {quotes[0] && <Figure label="Quoted">{amount(quotes[0].seq, quotes[0].fareMicros)}</Figure>}
        {soloMicros !== null && <Figure label="Solo fare">{amount((boarded ?? request)?.seq, soloMicros)}</Figure>}
        {savingMicros !== null && recordedMicros === null && (
          <Figure label={savingMicros < 0 ? 'Extra' : 'Saved'}>{amount(outcome?.seq, Math.abs(savingMicros))}</Figure>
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

export function FarePage({ passenger }: { passenger: string }): ReactNode {
  const session = useSession();
  const receipt = useReceipt(passenger);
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
          {receipt.legs.length > 0 && <SharingStrip receipt={receipt} />}
          {receipt.legs.length > 0 && <ReceiptTable receipt={receipt} />}
          {receipt.quotes.length > 0 && <PriceHistory receipt={receipt} />}
          <TripStory receipt={receipt} />
          <Refusals receipt={receipt} />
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
