import { formatTime } from '@shuttles/core/internal';
import { moneyIn } from '@shuttles/replay';
import { counted, distance, duration, words } from '@shuttles/replay/internal';
import { UserX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { take } from 'rxjs';
import { Empty, SearchField } from '../parts/layout.js';
import { count, many } from '../parts/numbers.js';
import { VirtualList } from '../parts/virtual-list.js';
import {
  passengerGroups,
  type ListedPassenger,
  type Overview,
  type PassengerGroup,
  type PassengerPage,
  type PassengerSearch,
} from '../queries/overview.js';
import { useLastAnswer, useLatest, useQuery, useRun, useSession } from '../session/hooks.js';
import { flagLabels, statusLabels } from './labels.js';

const groupLabels: Record<PassengerGroup, string> = {
  all: 'Everyone',
  shared: 'Shared a ride',
  flagged: 'Any flag',
  ...flagLabels,
  longest_wait: 'Longest wait first',
  left_behind: 'Left behind',
  cancelled: statusLabels.cancelled,
  unroutable: statusLabels.unroutable,
};

const ROWS_IN_A_PAGE = 100;

/** The page of the list that holds a row. */
function usePage(search: PassengerSearch, row: number): PassengerPage | undefined {
  const from = row - (row % ROWS_IN_A_PAGE);
  return useQuery('passengers', [useRun().followed, search, from, from + ROWS_IN_A_PAGE]);
}

function tripInBrief({ status, rideMetres, legs, sharedLegs, reason }: ListedPassenger): string[] {
  if (rideMetres === null) return reason === null || reason === status ? [] : [`reason: ${words(reason)}`];
  return [distance(rideMetres), sharedLegs === 0 ? 'rode alone' : `${sharedLegs} of ${counted(legs, 'leg')} shared`];
}

function PassengerRow({ search, row }: { search: PassengerSearch; row: number }): ReactNode {
  const session = useSession();
  const passenger = usePage(search, row)?.rows[row % ROWS_IN_A_PAGE];
  if (passenger === undefined) return null;
  const { id, appeared, chargedMicros, status, flags, waitSeconds } = passenger;
  const wait = search.group === 'longest_wait' ? [`waited ${duration(waitSeconds ?? 0)}`] : [];
  return (
    <button className="row entry" onClick={() => session.visitPassenger(id)}>
      <strong>Passenger {id}</strong>
      {chargedMicros === null ? (
        <span className="badge">{statusLabels[status]}</span>
      ) : (
        <strong>{moneyIn(session.run.header, chargedMicros)}</strong>
      )}
      <span className="muted">
        {[formatTime(appeared, session.run.header.started.calendar), ...wait, ...tripInBrief(passenger)].join(' · ')}
      </span>
      <span className="flagged">{flags.map((flag) => flagLabels[flag]).join(' · ')}</span>
    </button>
  );
}

export function PassengerList({ overview }: { overview: Overview }): ReactNode {
  const session = useSession();
  const { group } = useLatest(session.view);
  const [text, setText] = useState('');
  const search = { group, text };
  const matches = useLastAnswer(usePage(search, 0))?.matches ?? overview.summary.passengers;
  const everyone = overview.summary.passengers;
  const { example } = overview;
  return (
    <>
      <form
        className="filters"
        onSubmit={(event) => {
          event.preventDefault();
          const first = session.run.ask('passengers', session.run.followed, search, 0, ROWS_IN_A_PAGE).pipe(take(1));
          session.on(first, ({ rows: [one] }) => one && session.visitPassenger(one.id));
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
              {groupLabels[name]}
            </option>
          ))}
        </select>
      </form>
      <div className="list-head">
        <span>
          {matches < everyone && `${count(matches)} of `}
          {many(everyone, 'passenger')}
        </span>
        {example !== undefined && (
          <button className="link" onClick={() => session.visitPassenger(example)}>
            Show an example fare
          </button>
        )}
      </div>
      {matches === 0 ? (
        <Empty icon={UserX} title="No passenger matches">
          {group === 'all' ? 'Check the id.' : `Nobody${text ? ' with this id' : ''} is in “${groupLabels[group]}”.`}
        </Empty>
      ) : (
        <VirtualList key={`${group} ${text}`} label="Passengers" rows={matches} rowHeight={56}>
          {(row) => <PassengerRow search={search} row={row} />}
        </VirtualList>
      )}
    </>
  );
}
