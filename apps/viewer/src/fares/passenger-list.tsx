import { formatClock } from '@shuttles/core';
import { moneyIn } from '@shuttles/replay';
import { counted, distance, words } from '@shuttles/replay/internal';
import { UserX } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { Empty, SearchField } from '../parts/layout.js';
import { count, many } from '../parts/numbers.js';
import { VirtualList } from '../parts/virtual-list.js';
import { passengerGroups } from '../session/address.js';
import { useLatest, useSession } from '../session/hooks.js';
import type { Findings } from '../session/studies.js';
import { flagLabels, statusLabels } from './labels.js';
import { groupsByName, listedPassengers, withId, type Listed } from './passenger-groups.js';

function tripInBrief({ status, rideMetres, legs, sharedLegs, reason }: Listed): string[] {
  if (rideMetres === null) return reason === null || reason === status ? [] : [`reason: ${words(reason)}`];
  return [distance(rideMetres), sharedLegs === 0 ? 'rode alone' : `${sharedLegs} of ${counted(legs, 'leg')} shared`];
}

function PassengerRow({ passenger }: { passenger: Listed }): ReactNode {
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

export function PassengerList({ findings }: { findings: Findings }): ReactNode {
  const session = useSession();
  const { group } = useLatest(session.view);
  const [text, setText] = useState('');
  const everyone = useMemo(() => listedPassengers(findings), [findings]);
  const shown = useMemo(() => withId(everyone.filter(groupsByName[group].holds), text), [everyone, group, text]);
  const { example } = findings;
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
