import { formatClock } from '@shuttles/core';
import { moneyIn, type Flag, type PassengerRecord } from '@shuttles/replay';
import { counted, distance, words } from '@shuttles/replay/internal';
import { UserX } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { Empty, SearchField } from '../parts/layout.js';
import { count, many } from '../parts/numbers.js';
import { VirtualList } from '../parts/virtual-list.js';
import { passengerGroups, type PassengerGroup } from '../session/address.js';
import type { Overview } from '../session/analysis.js';
import { useLatest, useSession } from '../session/hooks.js';
import { flagLabels, statusLabels } from './labels.js';

export interface ListedPassenger extends Readonly<PassengerRecord> {
  readonly flags: readonly Flag[];
}

interface PassengerFilter {
  readonly label: string;
  readonly holds: (passenger: ListedPassenger) => boolean;
}

const flagged = (flag: Flag): PassengerFilter => ({
  label: flagLabels[flag],
  holds: ({ flags }) => flags.includes(flag),
});

const groupsByName: Record<PassengerGroup, PassengerFilter> = {
  all: { label: 'Everyone', holds: () => true },
  shared: { label: 'Shared a ride', holds: ({ sharedLegs }) => sharedLegs > 0 },
  flagged: { label: 'Any flag', holds: ({ flags }) => flags.length > 0 },
  above_quote: flagged('above_quote'),
  above_solo: flagged('above_solo'),
  late: flagged('late'),
  left_behind: { label: 'Left behind', holds: ({ status }) => status === 'gave_up' || status === 'stranded' },
  cancelled: { label: statusLabels.cancelled, holds: ({ status }) => status === 'cancelled' },
  unroutable: { label: statusLabels.unroutable, holds: ({ status }) => status === 'unroutable' },
};

function listedPassengers({ passengers, ledger }: Overview): ListedPassenger[] {
  const flags = new Map(ledger.entries.map((entry) => [entry.passenger, entry.flags]));
  return passengers.map((passenger) => ({ ...passenger, flags: flags.get(passenger.id) ?? [] }));
}

/** Those whose id holds the text, with an exact match first. */
function withId(passengers: readonly ListedPassenger[], text: string): readonly ListedPassenger[] {
  const wanted = text.trim().toLowerCase();
  if (wanted === '') return passengers;
  const exact = ({ id }: ListedPassenger): number => Number(id.length === wanted.length);
  return passengers
    .filter(({ id }) => id.toLowerCase().includes(wanted))
    .sort((one, other) => exact(other) - exact(one));
}

function tripInBrief({ status, rideMetres, legs, sharedLegs, reason }: ListedPassenger): string[] {
  if (rideMetres === null) return reason === null || reason === status ? [] : [`reason: ${words(reason)}`];
  return [distance(rideMetres), sharedLegs === 0 ? 'rode alone' : `${sharedLegs} of ${counted(legs, 'leg')} shared`];
}

function PassengerRow({ passenger }: { passenger: ListedPassenger }): ReactNode {
  const session = useSession();
  const { id, appeared, chargedMicros, status, flags } = passenger;
  return (
    <button className="row entry" onClick={() => session.visitPassenger(id)}>
      <strong>Passenger {id}</strong>
      {chargedMicros === null ? (
        <span className="badge">{statusLabels[status]}</span>
      ) : (
        <strong>{moneyIn(session.run, chargedMicros)}</strong>
      )}
      <span className="muted">{[formatClock(appeared), ...tripInBrief(passenger)].join(' · ')}</span>
      <span className="flagged">{flags.map((flag) => flagLabels[flag]).join(' · ')}</span>
    </button>
  );
}

export function PassengerList({ overview }: { overview: Overview }): ReactNode {
  const session = useSession();
  const { group } = useLatest(session.view);
  const [text, setText] = useState('');
  const everyone = useMemo(() => listedPassengers(overview), [overview]);
  const shown = useMemo(() => withId(everyone.filter(groupsByName[group].holds), text), [everyone, group, text]);
  const { example } = overview;
  return (
    <>
      <form
        className="filters"
        onSubmit={(event) => {
          event.preventDefault();
          if (shown[0]) session.visitPassenger(shown[0].id);
        }}
      >
        <SearchField label="Find a passenger" value={text} onChange={setText} />
        <select
          aria-label="Show"
          value={group}
          onChange={(event) => session.choose({ group: passengerGroups[event.target.selectedIndex] ?? 'all' })}
        >
          {passengerGroups.map((name) => (
            <option key={name} value={name}>
              {groupsByName[name].label}
            </option>
          ))}
        </select>
      </form>
      <div className="list-head">
        <span>
          {shown.length < everyone.length && `${count(shown.length)} of `}
          {many(everyone.length, 'passenger')}
        </span>
        {example !== undefined && (
          <button className="link" onClick={() => session.visitPassenger(example)}>
            Show an example fare
          </button>
        )}
      </div>
      {shown.length === 0 ? (
        <Empty icon={UserX} title="No passenger matches">
          {group === 'all'
            ? 'Check the id.'
            : `Nobody${text ? ' with this id' : ''} is in “${groupsByName[group].label}”.`}
        </Empty>
      ) : (
        <VirtualList key={`${group} ${text}`} label="Passengers" rows={shown.length} rowHeight={56}>
          {(row) => shown[row] && <PassengerRow passenger={shown[row]} />}
        </VirtualList>
      )}
    </>
  );
}
