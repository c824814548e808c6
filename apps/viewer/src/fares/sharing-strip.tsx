import type { Receipt } from '@shuttles/replay';
import { counted, distance } from '@shuttles/replay/internal';
import type { ReactNode } from 'react';
import { bandOf } from '../map/palette.js';
import { PassengerLink } from '../parts/buttons.js';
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
