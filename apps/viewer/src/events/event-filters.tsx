import { eventTypes } from '@shuttles/core';
import { groups } from 'd3-array';
import { useId, type ReactNode } from 'react';
import { SearchField } from '../parts/layout.js';
import { useLatest, useQuery, useSession } from '../session/hooks.js';
import { kindOf } from './event-kinds.js';

interface IdFieldProps {
  label: string;
  of: 'shuttle' | 'passenger';
  value: string | undefined;
  onChange: (id: string | undefined) => void;
}

function IdField({ label, of, value = '', onChange }: IdFieldProps): ReactNode {
  const list = useId();
  const suggestions = useQuery('idsStartingWith', [of, value]) ?? [];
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
      <IdField label="Shuttle" of="shuttle" value={ofShuttle} onChange={(id) => session.choose({ ofShuttle: id })} />
      <IdField
        label="Passenger"
        of="passenger"
        value={ofPassenger}
        onChange={(id) => session.choose({ ofPassenger: id })}
      />
    </div>
  );
}
