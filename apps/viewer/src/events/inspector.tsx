import { formatClock } from '@shuttles/core';
import { describeEvent, effectOf } from '@shuttles/replay';
import { passengersIn } from '@shuttles/replay/internal';
import { X } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { IconButton, PassengerLinks, ShuttleLink } from '../parts/buttons.js';
import { useLatest, useSession } from '../session/hooks.js';
import { Changes } from './changes.js';
import { kindOf } from './event-kinds.js';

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
