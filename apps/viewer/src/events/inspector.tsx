import { describeEvent, type Change, type ValuePath } from '@shuttles/replay';
import { counted, describeValue, formatPath, passengersIn, valueAt } from '@shuttles/replay/internal';
import { groups } from 'd3-array';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { ExplainButton } from '../decisions/explain-panel.js';
import { IconButton, PassengerLinks, ShuttleLink } from '../parts/buttons.js';
import { clockAt } from '../parts/wording.js';
import { useAnswer, useLastAnswer, useLatest, useRun, useSession } from '../session/hooks.js';
import { kindOf } from './event-kinds.js';

const ITEMS_ON_A_LINE = 12;

const isFlatList = (value: unknown): value is unknown[] =>
  Array.isArray(value) && !value.some((item) => typeof item === 'object');
const keysOf = (value: unknown): string[] =>
  typeof value === 'object' && value !== null && !isFlatList(value) ? Object.keys(value) : [];
const text = (value: unknown): string => JSON.stringify(value ?? null).replace(/^\[\]$/, 'null');

/** A record that comes, goes or moves is shown field by field, without those that are the same or blank. */
function fieldsOf({ path, before, after }: Change): Change[] {
  const keys = [...new Set([...keysOf(before), ...keysOf(after)])];
  if (keys.length === 0) return [{ path, before, after }];
  return keys
    .map((key) => ({ path: [...path, key], before: valueAt(before, [key]), after: valueAt(after, [key]) }))
    .filter((field) => text(field.before) !== text(field.after))
    .flatMap(fieldsOf);
}

function Value({ path, value }: { path: ValuePath; value: unknown }): ReactNode {
  const run = useRun().header;
  if (text(value) === 'null') return <span className="muted">none</span>;
  if (!isFlatList(value)) return describeValue(path, value, run);
  const items = value.map((item) => describeValue(path, item, run)).join(', ');
  if (value.length <= ITEMS_ON_A_LINE) return items;
  return (
    <details>
      <summary>{counted(value.length, 'item')}</summary>
      {items}
    </details>
  );
}

function Changes({ changes }: { changes: readonly Change[] }): ReactNode {
  if (changes.length === 0) return <p className="changes muted">This event leaves the state as it was.</p>;
  const byRecord = groups(changes.flatMap(fieldsOf), ({ path }) => formatPath(path.slice(0, -1)));
  return (
    <table className="changes">
      <thead>
        <tr>
          <th>State</th>
          <th>Before</th>
          <th>After</th>
        </tr>
      </thead>
      {byRecord.map(([record, fields]) => (
        <tbody key={record}>
          <tr className="record">
            <th colSpan={3} scope="rowgroup">
              <code>{record || 'run'}</code>
            </th>
          </tr>
          {fields.map(({ path, before, after }, row) => (
            <tr key={row}>
              <th scope="row">{String(path.at(-1)).replace(/^\d+$/, '[$&]')}</th>
              <td>
                <Value path={path} value={before} />
              </td>
              <td className="after">
                <Value path={path} value={after} />
              </td>
            </tr>
          ))}
        </tbody>
      ))}
    </table>
  );
}

/** The present event, and the state before and after it. */
export function Inspector(): ReactNode {
  const session = useSession();
  useLatest(session.moment);
  const { value, error } = useAnswer('effect', [session.player.seq]);
  const effect = useLastAnswer(value);
  if (error) throw error;
  if (effect === undefined) return <section className="inspector" aria-label="Selected event" />;
  const { event, changes } = effect;
  const { seq } = event;
  const passengers = [...new Set(passengersIn(event))];
  return (
    <section className="inspector" aria-label="Selected event">
      <header>
        <h2>Event {seq}</h2>
        <span className={`type ${kindOf(event.type).toLowerCase()}`}>{event.type}</span>
        <time className="muted">{clockAt(event.time, session.run.header.started.calendar)}</time>
        <IconButton
          icon={X}
          label="Close the event"
          shortcut="Esc"
          onClick={() => session.choose({ inspecting: false })}
        />
      </header>
      <div key={seq}>
        <p>{describeEvent(event, session.run.header)}</p>
        <p className="related muted">
          {'shuttle' in event && <ShuttleLink id={event.shuttle} />}
          {passengers.length > 0 && (
            <span>
              {passengers.length === 1 ? 'Passenger' : 'Passengers'} <PassengerLinks ids={passengers} />
            </span>
          )}
          <ExplainButton seq={seq}>Explain</ExplainButton>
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
