import { formatClock } from '@shuttles/core';
import { describeEvent, effectOf, formatPath, passengersIn, type Change } from '@shuttles/replay';
import { X } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { IconButton, PassengerLinks, ShuttleLink } from '../parts/buttons.js';
import { useLatest, useSession } from '../session/hooks.js';
import { kindOf } from './event-kinds.js';
import { StateValue } from './state-value.js';

function ChangeRow({ change: { path, before, after }, open }: { change: Change; open: boolean }): ReactNode {
  const keys = path.map((key) => formatPath([key]));
  return (
    <tr>
      <th scope="row">
        <span className="muted">{keys.slice(0, -1).map((key, at) => [`${key}.`, <wbr key={at} />])}</span>
        {keys.at(-1)}
      </th>
      <td>
        <StateValue path={path} value={before} open={open} />
      </td>
      <td className="after">
        <StateValue path={path} value={after} open={open} />
      </td>
    </tr>
  );
}

function Changes({ changes }: { changes: readonly Change[] }): ReactNode {
  if (changes.length === 0) return <p className="changes muted">This event leaves the state as it was.</p>;
  return (
    <table className="changes">
      <thead>
        <tr>
          <th>State</th>
          <th>Before</th>
          <th>After</th>
        </tr>
      </thead>
      <tbody>
        {changes.map((change, row) => (
          <ChangeRow key={row} change={change} open={changes.length <= 2} />
        ))}
      </tbody>
    </table>
  );
}

/** The present event, and the state before and after it. */
export function Inspector(): ReactNode {
  const session = useSession();
  const { seq } = useLatest(session.moment);
  const { event, changes } = useMemo(() => effectOf(session.run, seq), [session, seq]);
  const passengers = [...new Set(passengersIn(event))];
  return (
    <section className="inspector" aria-label="Selected event">
      <header>
        <h2>Event {seq}</h2>
        <span className={`type ${kindOf(event.type).toLowerCase()}`}>{event.type}</span>
        <time className="muted">{formatClock(event.time)}</time>
        <IconButton
          icon={X}
          label="Close the event"
          shortcut="Esc"
          onClick={() => session.choose({ inspecting: false })}
        />
      </header>
      <div key={seq}>
        <p>{describeEvent(event, session.run)}</p>
        <p className="related muted">
          {'shuttle' in event && <ShuttleLink id={event.shuttle} />}
          {passengers.length > 0 && (
            <span>
              {passengers.length === 1 ? 'Passenger' : 'Passengers'} <PassengerLinks ids={passengers} />
            </span>
          )}
        </p>
        <Changes changes={changes} />
        <details>
          <summary>As recorded</summary>
          <pre>{JSON.stringify(event, null, 2)}</pre>
        </details>
      </div>
    </section>
  );
}
