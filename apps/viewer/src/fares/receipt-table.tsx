import type { Receipt, ReceiptLeg } from '@shuttles/replay';
import {
  counted,
  distance,
  LEG_COLUMNS,
  legCells,
  legNotes,
  legRule,
  stretchOf,
  totalsOf,
} from '@shuttles/replay/internal';
import type { ReactNode } from 'react';
import { bandOf } from '../map/palette.js';
import { EventLink, PassengerLink } from '../parts/buttons.js';
import { Section } from '../parts/layout.js';
import { useSession } from '../session/hooks.js';

/** A row for each rider and a column for each leg, as wide as the leg is long. */
export function SharingStrip({ receipt: { legs, passenger } }: { receipt: Receipt }): ReactNode {
  const session = useSession();
  const parties = new Map(legs.flatMap((leg) => leg.riders.map((id, at) => [id, leg.parties[at] ?? 1])));
  const riders = [...new Set([passenger, ...parties.keys()])];
  const least = Math.min(18, 220 / legs.length);
  const columns = legs.map(({ metres }) => `minmax(${least}px, ${Math.max(1, metres)}fr)`).join(' ');
  return (
    <Section
      title="Who shared each leg"
      note={riders.length === 1 ? 'Rode alone' : `With ${counted(riders.length - 1, 'other')}`}
    >
      <div className="strip" role="table" style={{ gridTemplateColumns: `fit-content(110px) ${columns}` }}>
        <div role="row">
          <span role="columnheader" className="muted">
            Leg
          </span>
          {legs.map((leg, at) => (
            <span key={leg.seq} role="columnheader" title={`Leg ${at + 1}: ${distance(leg.metres)}`}>
              <button
                className={`leg-number load-${bandOf(leg.seatsTaken)}`}
                aria-label={`Leg ${at + 1}`}
                onClick={() => session.inspect(leg.seq)}
              >
                {at + 1}
              </button>
            </span>
          ))}
        </div>
        {riders.map((id) => (
          <div key={id} role="row" className={id === passenger ? 'own' : ''}>
            <span role="rowheader">
              {id === passenger ? <strong>{id}</strong> : <PassengerLink id={id} />}
              {parties.get(id) !== 1 && (
                <span className="muted" title={`A party of ${parties.get(id)}`}>
                  {' '}
                  ×{parties.get(id)}
                </span>
              )}
            </span>
            {legs.map(({ seq, riders: aboard }) => (
              <span
                key={seq}
                role="cell"
                aria-label={aboard.includes(id) ? 'aboard' : 'not aboard'}
                className={aboard.includes(id) ? 'aboard' : ''}
              />
            ))}
          </div>
        ))}
      </div>
    </Section>
  );
}

function LegRow({ leg, number, receipt }: { leg: ReceiptLeg; number: number; receipt: Receipt }): ReactNode {
  return (
    <tr>
      <th scope="row" title={`The leg ${stretchOf(leg)}`}>
        <span className={`leg-number load-${bandOf(leg.seatsTaken)}`}>{number}</span>
      </th>
      {legCells(leg, receipt).map((cell, at) => (
        <td key={at}>
          <EventLink seq={leg.seq}>{cell}</EventLink>
        </td>
      ))}
    </tr>
  );
}

export function ReceiptTable({ receipt }: { receipt: Receipt }): ReactNode {
  const { legs, tariff, alighted } = receipt;
  return (
    <Section title="Receipt">
      <table className="receipt">
        <thead>
          <tr>
            {['Leg', ...LEG_COLUMNS].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {legs.map((leg, at) => (
            <LegRow key={leg.seq} leg={leg} number={at + 1} receipt={receipt} />
          ))}
        </tbody>
        <tfoot>
          {totalsOf(receipt).map(({ label, amount, rounded, isFare, remark }) => (
            <tr key={label} className={isFare ? 'total' : ''}>
              <th scope="row" colSpan={4}>
                {label}
                {remark && <small className="muted"> ({remark})</small>}
              </th>
              <td>
                <EventLink seq={alighted?.seq}>{rounded ? `${amount} ${tariff.currency}` : amount}</EventLink>
              </td>
            </tr>
          ))}
        </tfoot>
      </table>
      <p className="hint">
        {[`${legRule(receipt)}.`, ...legNotes(receipt)].join(' ')} Click any number to go to the event that set it.
      </p>
    </Section>
  );
}
