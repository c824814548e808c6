import { formatTime, groupedCount } from '@shuttles/core/internal';
import { moneyIn } from '@shuttles/replay';
import { counted, distance, duration, words } from '@shuttles/replay/internal';
import { UserX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { take } from 'rxjs';
import { Empty, SearchField, Section } from '../parts/layout.js';
import { count, flagLabels, statusLabel } from '../parts/wording.js';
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
import type { RunHeader } from '../session/run-client.js';

const groupLabelsIn = (run: RunHeader): Record<PassengerGroup, string> => ({
  all: 'Everyone',
  shared: 'Shared a ride',
  flagged: 'Any flag',
  ...flagLabels,
  longest_wait: 'Longest wait first',
  left_behind: 'Left behind',
  cancelled: statusLabel('cancelled', run),
  unroutable: statusLabel('unroutable', run),
});

/** What a record does not tell cannot be filtered by. */
const groupsFor = ({ summary: { record } }: Overview): PassengerGroup[] =>
  passengerGroups.filter((group) => {
    if (group === 'longest_wait') return record?.requestTimes ?? true;
    return record?.vehicles !== false || ['all', 'left_behind', 'cancelled', 'unroutable'].includes(group);
  });

const ROWS_IN_A_PAGE = 100;

/** The page of the list that holds a row. */
function usePage(search: PassengerSearch, row: number): PassengerPage | undefined {
  const from = row - (row % ROWS_IN_A_PAGE);
  return useQuery('passengers', [useRun().followed, search, from, from + ROWS_IN_A_PAGE]);
}

function tripInBrief({ status, shuttle, rideMetres, length, legs, sharedLegs, reason }: ListedPassenger): string[] {
  if (status !== 'delivered') return reason === null || reason === status ? [] : [`reason: ${words(reason)}`];
  const way = rideMetres === null ? 'length unknown' : `${length === 'estimated' ? '~' : ''}${distance(rideMetres)}`;
  if (shuttle === null) return [way];
  return [way, sharedLegs === 0 ? 'rode alone' : `${sharedLegs} of ${counted(legs, 'leg')} shared`];
}

function PassengerEntry({ passenger, withWait }: { passenger: ListedPassenger; withWait?: boolean }): ReactNode {
  const session = useSession();
  const { header } = session.run;
  const { id, appeared, chargedMicros, recordedMicros, status, flags, waitSeconds } = passenger;
  const wait = withWait ? [`waited ${duration(waitSeconds ?? 0)}`] : [];
  const micros = typeof header.started.record?.chargeMicros === 'number' ? recordedMicros : chargedMicros;
  const brief = [formatTime(appeared, header.started.calendar), ...wait, ...tripInBrief(passenger)].join(' · ');
  return (
    <button
      className="row entry"
      aria-current={id === session.view.value.passenger}
      onClick={() => session.visitPassenger(id)}
    >
      <strong>Passenger {id}</strong>
      <span>
        {status !== 'delivered' && <span className="badge">{statusLabel(status, header)}</span>}
        {micros !== null && <strong> {moneyIn(header, micros)}</strong>}
      </span>
      <span className={flags.length > 0 ? 'muted' : 'muted wide'} title={brief}>
        {brief}
      </span>
      {flags.length > 0 && <span className="flagged">{flags.map((flag) => flagLabels[flag]).join(' · ')}</span>}
    </button>
  );
}

function PassengerRow({ search, row }: { search: PassengerSearch; row: number }): ReactNode {
  const passenger = usePage(search, row)?.rows[row % ROWS_IN_A_PAGE];
  return passenger && <PassengerEntry passenger={passenger} withWait={search.group === 'longest_wait'} />;
}

/** Nothing for someone who rides once. */
export function RidesOfPerson({ passenger }: { passenger: string }): ReactNode {
  const run = useRun();
  const { overview } = useLatest(run.overview);
  const { matches = 0, rows = [] } =
    useQuery('ridesBeside', overview?.repeatRiders ? [run.followed, passenger] : undefined) ?? {};
  if (matches < 2) return null;
  return (
    <Section
      title={`Rides of ${rows[0]?.person ?? rows[0]?.id}`}
      note={`${rows.length < matches ? `${rows.length} of ` : ''}${groupedCount(matches, 'ride')}`}
    >
      <ul className="rides">
        {rows.map((ride) => (
          <li key={ride.id}>
            <PassengerEntry passenger={ride} />
          </li>
        ))}
      </ul>
    </Section>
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
  const [groups, groupLabels] = [groupsFor(overview), groupLabelsIn(session.run.header)];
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
          onChange={(event) => session.choose({ group: groups[event.target.selectedIndex] ?? 'all' })}
        >
          {groups.map((name) => (
            <option key={name} value={name}>
              {groupLabels[name]}
            </option>
          ))}
        </select>
      </form>
      <div className="list-head">
        <span>
          {matches < everyone && `${count(matches)} of `}
          {groupedCount(everyone, 'passenger')}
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
