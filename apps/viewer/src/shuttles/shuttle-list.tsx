import { seatsTaken, type Shuttle } from '@shuttles/core';
import { groupedCount, isOffShift } from '@shuttles/core/internal';
import { counted, describeShuttle } from '@shuttles/replay/internal';
import { BusFront } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { bandOf } from '../map/palette.js';
import { Empty, SearchField } from '../parts/layout.js';
import { capitalised, count } from '../parts/wording.js';
import { VirtualList } from '../parts/virtual-list.js';
import { useLatest, useRun, useSession } from '../session/hooks.js';

export function LoadBadge({ shuttle, time }: { shuttle: Shuttle; time: number }): ReactNode {
  const load = seatsTaken(shuttle);
  // A record does not say how many seats a vehicle had.
  const seats = useRun().header.started.source === 'import' ? 'aboard' : `of ${counted(shuttle.seats, 'seat')}`;
  return (
    <span className={`badge ${load === 0 ? '' : `load-${bandOf(load)}`}`}>
      {load > 0 ? `${load} ${seats}` : isOffShift(shuttle, time) ? 'Off shift' : 'Empty'}
    </span>
  );
}

function ShuttleRow({ shuttle, time }: { shuttle: Shuttle; time: number }): ReactNode {
  const session = useSession();
  return (
    <button className="row entry" onClick={() => session.showShuttle(shuttle.id)}>
      <strong>Shuttle {shuttle.id}</strong>
      <LoadBadge shuttle={shuttle} time={time} />
      <span className="muted">{capitalised(describeShuttle(shuttle, time, session.run.header))}</span>
      <span className="muted">{shuttle.stops.length > 0 && counted(shuttle.stops.length, 'stop')}</span>
    </button>
  );
}

export function ShuttleList(): ReactNode {
  const { state, time } = useLatest(useSession().moment);
  const [text, setText] = useState('');
  const shown = [...state.shuttles.values()].filter(({ id }) => id.toLowerCase().includes(text.trim().toLowerCase()));
  if (!useRun().knowsVehicles) {
    return (
      <Empty icon={BusFront} title="This record names no vehicles">
        Each ride stands alone, so nothing is known of the fleet. The rides are under Fares.
      </Empty>
    );
  }
  return (
    <>
      <div className="filters">
        <SearchField label="Find a shuttle" value={text} onChange={setText} />
      </div>
      <div className="list-head">
        {groupedCount(shown.length, 'shuttle')}, {count(shown.filter((shuttle) => seatsTaken(shuttle) > 0).length)} with
        riders at this moment
      </div>
      {shown.length === 0 ? (
        <Empty icon={BusFront} title={text ? 'No shuttle matches' : 'No shuttle has joined yet'} />
      ) : (
        <VirtualList label="Shuttles" rows={shown.length} rowHeight={56}>
          {(row) => shown[row] && <ShuttleRow shuttle={shown[row]} time={time} />}
        </VirtualList>
      )}
    </>
  );
}
