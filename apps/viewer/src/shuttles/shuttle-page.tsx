import { type Rider, type Shuttle, type Stop } from '@shuttles/core';
import { formatSpan, formatTime, type Shift } from '@shuttles/core/internal';
import { moneyIn } from '@shuttles/replay';
import { coneOf, counted, describeShuttle, distance } from '@shuttles/replay/internal';
import { BusFront } from 'lucide-react';
import type { ReactNode } from 'react';
import { PassengerLink, PassengerLinks } from '../parts/buttons.js';
import { DetailHead, Empty, Section } from '../parts/layout.js';
import { capitalised, clockAt, orDash } from '../parts/wording.js';
import { useLatest, useRun, useSession } from '../session/hooks.js';
import { LoadBadge } from './shuttle-list.js';

function StopRow({ stop, number }: { stop: Stop; number: number }): ReactNode {
  const run = useRun().header;
  const { node, leg, boarding, alighting, notBefore } = stop;
  const price = leg?.riders.length
    ? `${moneyIn(run, leg.costMicros)} for ${counted(leg.riders.length, 'rider')}`
    : 'empty';
  return (
    <li>
      <span className="stop-number">{number}</span>
      <div>
        <div className="who">
          {alighting.length > 0 && (
            <span>
              Drop off <PassengerLinks ids={alighting} />
            </span>
          )}
          {boarding.length > 0 && (
            <span>
              Pick up <PassengerLinks ids={boarding} />
            </span>
          )}
          {notBefore !== null && <span className="muted">from {clockAt(notBefore, run.started.calendar)}</span>}
        </div>
        <span className="muted">
          {run.placeName?.(node) ?? `Node ${run.nodeName(node)}`}
          {leg && ` · leg of ${distance(leg.metres)}, ${price}`}
        </span>
      </div>
    </li>
  );
}

function Riders({ riders }: { riders: readonly Rider[] }): ReactNode {
  const run = useRun().header;
  return (
    <table className="receipt">
      <thead>
        <tr>
          {['Passenger', 'Seats', 'Boarded', 'Price told'].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {riders.map(({ id, party, wheelchairs, boardedAt, fareMicros }) => (
          <tr key={id}>
            <th scope="row">
              <PassengerLink id={id} />
            </th>
            <td>
              {party}
              {wheelchairs !== undefined && ` + ${counted(wheelchairs, 'wheelchair')}`}
            </td>
            <td>{boardedAt === null ? 'not yet' : clockAt(boardedAt, run.started.calendar)}</td>
            <td>{orDash(fareMicros, (micros) => moneyIn(run, micros))}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Shifts({ shifts, time }: { shifts: readonly Shift[]; time: number }): ReactNode {
  const { player } = useSession();
  const { calendar } = useRun().header.started;
  return (
    <Section title="Shifts">
      <ol className="story">
        {shifts.map(({ from, until }) => (
          <li key={from}>
            <span>
              <button className="traced" title="Go to its start" onClick={() => player.seek({ time: from })}>
                {until === null ? `From ${formatTime(from, calendar)}` : formatSpan(from, until, calendar)}
              </button>
            </span>
            {time >= from && time < (until ?? Infinity) && <small className="badge good">Now</small>}
          </li>
        ))}
      </ol>
    </Section>
  );
}

function ShuttleStatus({ shuttle }: { shuttle: Shuttle }): ReactNode {
  const run = useRun().header;
  const { state, time } = useLatest(useSession().moment);
  const cone = coneOf(shuttle, state.settings);
  const places = shuttle.wheelchairs && counted(shuttle.wheelchairs, 'wheelchair place');
  const capacity =
    run.started.source !== 'import' && [counted(shuttle.seats, 'seat'), places].filter(Boolean).join(', ');
  const noPlan = run.started.source === 'import' ? 'An imported run has no plans.' : 'It has no stop to make.';
  return (
    <div className="page">
      <Section title={`At ${clockAt(time, run.started.calendar)}`} note={capacity}>
        <p>{capitalised(describeShuttle(shuttle, time, run))}.</p>
        {state.settings.policy.name === 'fair' && run.started.source !== 'import' && (
          <p className="hint">The fair policy has no cone: a shuttle offers any ride that keeps its promises.</p>
        )}
        {cone && (
          <p className="hint">
            It takes only newcomers bound for the shaded cone: within {cone.degrees}° of the line from where this trip
            began to its last stop.
          </p>
        )}
      </Section>
      {shuttle.shifts && <Shifts shifts={shuttle.shifts} time={time} />}
      <Section title="Stops ahead" note={shuttle.stops.length > 1 && 'Later legs are dotted on the map'}>
        {shuttle.stops.length === 0 && <p className="muted">{noPlan}</p>}
        <ol className="stops">
          {shuttle.stops.map((stop, at) => (
            <StopRow key={stop.id} stop={stop} number={at + 1} />
          ))}
        </ol>
      </Section>
      <Section title="Riders">
        {shuttle.riders.length === 0 ? (
          <p className="muted">Nobody is aboard or booked.</p>
        ) : (
          <Riders riders={shuttle.riders} />
        )}
      </Section>
    </div>
  );
}

export function ShuttlePage({ id }: { id: string }): ReactNode {
  const session = useSession();
  const { state, time } = useLatest(session.moment);
  const shuttle = (state.shuttles as ReadonlyMap<string, Shuttle>).get(id);
  return (
    <>
      <DetailHead
        title={`Shuttle ${id}`}
        back="All shuttles"
        onBack={() => session.choose({ shuttle: undefined })}
        onEvents={() => session.showEvents({ ofShuttle: id })}
      >
        {shuttle && <LoadBadge shuttle={shuttle} time={time} />}
      </DetailHead>
      {shuttle ? (
        <ShuttleStatus shuttle={shuttle} />
      ) : (
        <Empty icon={BusFront} title="Not in the fleet at this moment" />
      )}
    </>
  );
}
