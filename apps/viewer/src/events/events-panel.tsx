import { formatClock } from '@shuttles/core';
import { describeEvent, searchEvents, type SearchProgress } from '@shuttles/replay';
import { bisectLeft, bisectRight } from 'd3-array';
import { SearchX } from 'lucide-react';
import { memo, useEffect, useMemo, useState, type ReactNode } from 'react';
import { auditTime, switchMap, timer } from 'rxjs';
import { Empty } from '../parts/layout.js';
import { count } from '../parts/numbers.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { VirtualList } from '../parts/virtual-list.js';
import { useLatest, useSession } from '../session/hooks.js';
import { EventFilters } from './event-filters.js';
import { kindOf } from './event-kinds.js';

const TYPING_MILLISECONDS = 150;
const NOTHING_YET: SearchProgress = { seqs: new Uint32Array(), progress: 0 };

/** The events that pass the list's filters and its search. */
function useMatches(): SearchProgress {
  const { run, view, extent } = useSession();
  const { type, ofShuttle: shuttle, ofPassenger: passenger, search = '' } = useLatest(view);
  const { length, following } = useLatest(extent);
  const filter = useMemo(() => ({ types: type && [type], shuttle, passenger }), [type, shuttle, passenger]);
  const filtered = useMemo(() => ({ seqs: run.select(filter), progress: 1 }), [run, filter, length]);
  const text = search.trim();

  const [found, setFound] = useState(NOTHING_YET);
  useEffect(() => {
    setFound(NOTHING_YET);
    if (text === '') return;
    const searching = timer(TYPING_MILLISECONDS)
      .pipe(
        switchMap(() => searchEvents(run, text, filter)),
        auditTime(TYPING_MILLISECONDS),
      )
      .subscribe(setFound);
    return () => searching.unsubscribe();
  }, [run, text, filter, following]);
  return text === '' ? filtered : found;
}

const ROW_HEIGHT = 66;

const EventRow = memo(({ seq, when }: { seq: number; when: 'past' | 'present' | 'future' }) => {
  const session = useSession();
  const event = session.run.eventAt(seq);
  const sentence = describeEvent(event, session.run);
  return (
    <button
      className={`row event ${when}`}
      aria-current={when === 'present'}
      title={sentence}
      onClick={() => session.inspect(seq)}
    >
      <time>{formatClock(event.time)}</time>
      <span className={`type ${kindOf(event.type).toLowerCase()}`}>{event.type}</span>
      <span className="seq">#{seq}</span>
      <span className="sentence">{sentence}</span>
    </button>
  );
});

function EventList({ seqs }: { seqs: Uint32Array }): ReactNode {
  const session = useSession();
  const { seq } = useLatest(session.moment);
  const present = bisectRight(seqs, seq) - 1;
  const inspect = (row: number): void => {
    const focusIsInList = document.activeElement?.matches('.event');
    if (seqs[row] !== undefined) session.inspect(seqs[row]);
    if (focusIsInList)
      requestAnimationFrame(() => document.querySelector<HTMLElement>('.present')?.focus({ preventScroll: true }));
  };
  useShortcuts({ ArrowDown: () => inspect(present + 1), ArrowUp: () => inspect(bisectLeft(seqs, seq) - 1) });
  return (
    <VirtualList label="Events" rows={seqs.length} rowHeight={ROW_HEIGHT} current={Math.max(0, present)}>
      {(row) => (
        <EventRow seq={seqs[row] ?? 1} when={row === present ? 'present' : row < present ? 'past' : 'future'} />
      )}
    </VirtualList>
  );
}

export function EventsPanel(): ReactNode {
  const session = useSession();
  const { type, ofShuttle, ofPassenger, search } = useLatest(session.view);
  const { seqs, progress } = useMatches();
  const query = [type, ofShuttle, ofPassenger, search];
  const narrowed = query.some(Boolean);
  return (
    <>
      <EventFilters />
      <div className="list-head">
        <span>
          {narrowed && `${count(seqs.length)} of `}
          {count(session.run.length)} events{progress < 1 && `, ${Math.floor(progress * 100)}% searched`}
        </span>
        {narrowed && (
          <button className="link" onClick={() => session.showEvents({})}>
            Clear filters
          </button>
        )}
      </div>
      {seqs.length === 0 && progress === 1 ? (
        <Empty icon={SearchX} title="No event matches">
          A shuttle's or passenger's id must match in full. The search looks for your words as they stand.
        </Empty>
      ) : (
        <EventList key={JSON.stringify(query)} seqs={seqs} />
      )}
    </>
  );
}
