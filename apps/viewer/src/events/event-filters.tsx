import { eventTypes } from '@shuttles/core';
import { groups } from 'd3-array';
import { useId, type ReactNode } from 'react';
import { SearchField } from '../parts/layout.js';
import { useLatest, useSession } from '../session/hooks.js';
import { kindOf } from './event-kinds.js';

const SUGGESTIONS = 50;

interface IdFieldProps {
  label: string;
  ids: readonly string[];
  value: string | undefined;
  onChange: (id: string | undefined) => void;
}

function IdField({ label, ids, value = '', onChange }: IdFieldProps): ReactNode {
  const list = useId();
  const suggestions = ids.filter((id) => id.startsWith(value)).slice(0, SUGGESTIONS);
  return (
    <label className="field">
      {label}
      <input
        type="search"
        list={list}
        placeholder="Any"
        value={value}
        onChange={(event) => onChange(event.target.value || undefined)}
      />
      <datalist id={list}>
        {suggestions.map((id) => (
          <option key={id} value={id} />
        ))}
      </datalist>
    </label>
  );
}

export function EventFilters(): ReactNode {
  const session = useSession();
  const { type, ofShuttle, ofPassenger, search } = useLatest(session.view);
  return (
    <div className="filters event-filters">
      <SearchField label="Search events" value={search} onChange={(text) => session.choose({ search: text })} />
      <label className="field">
        Type
        <select
          value={type ?? ''}
          onChange={(event) => session.choose({ type: eventTypes.find((name) => name === event.target.value) })}
        >
          <option value="">Any</option>
          {groups(eventTypes, kindOf).map(([kind, types]) => (
            <optgroup key={kind} label={kind}>
              {types.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </optgroup>
          ))}
        </select>
      </label>
      <IdField
        label="Shuttle"
        ids={session.run.shuttleIds()}
        value={ofShuttle}
        onChange={(id) => session.choose({ ofShuttle: id })}
      />
      <IdField
        label="Passenger"
        ids={session.run.passengerIds()}
        value={ofPassenger}
        onChange={(id) => session.choose({ ofPassenger: id })}
      />
    </div>
  );
}
