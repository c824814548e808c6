import { formatTime } from '@shuttles/core/internal';
import { describeEvent, type SearchProgress } from '@shuttles/replay';
import { bisectLeft, bisectRight } from 'd3-array';
import { SearchX } from 'lucide-react';
import { memo, useEffect, useState, type ReactNode } from 'react';
import { Empty } from '../parts/layout.js';
import { count } from '../parts/wording.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { VirtualList } from '../parts/virtual-list.js';
import { useLastAnswer, useLatest, useQuery, useRun, useSession } from '../session/hooks.js';
import { EventFilters } from './event-filters.js';
import { kindOf } from './event-kinds.js';

const TYPING_MILLISECONDS = 150;
const NOTHING_YET: SearchProgress = { seqs: new Uint32Array(), progress: 0 };
const ROW_HEIGHT = 66;
const ROWS_IN_A_PAGE = 32;

/** The events that pass the list's filters and its search. A search waits for a pause in the typing. */
function useMatches(): SearchProgress {
  const { type, ofShuttle: shuttle, ofPassenger: passenger, search = '' } = useLatest(useSession().view);
  const filter = { types: type && [type], shuttle, passenger };
  const text = search.trim();
  const [typed, setTyped] = useState(text);
  useEffect(() => {
    const waiting = setTimeout(() => setTyped(text), TYPING_MILLISECONDS);
    return () => clearTimeout(waiting);
  }, [text]);
  const seqs = useQuery('select', text === '' ? [filter] : undefined);
  const found = useQuery('search', text !== '' && text === typed ? [text, filter] : undefined);
  return seqs ? { seqs, progress: 1 } : (found ?? NOTHING_YET);
}

interface EventRowProps {
  seqs: Uint32Array;
  row: number;
  when: 'past' | 'present' | 'future';
}

const EventRow = memo(({ seqs, row, when }: EventRowProps) => {
  const session = useSession();
  const [seq, first] = [seqs[row] ?? 1, row - (row % ROWS_IN_A_PAGE)];
  const page = useLastAnswer(useQuery('eventsAt', [[...seqs.subarray(first, first + ROWS_IN_A_PAGE)]]));
  const event = page?.find((one) => one.seq === seq);
  if (event === undefined) return null;
  const sentence = describeEvent(event, session.run.header);
  return (
    <button
      className={`row event ${when}`}
      aria-current={when === 'present'}
      title={sentence}
      onClick={() => session.inspect(seq)}
    >
      <time>{formatTime(event.time, session.run.header.started.calendar)}</time>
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
  const rowAfter = (): number => bisectRight(seqs, session.player.seq);
  const rowBefore = (): number => bisectLeft(seqs, session.player.seq) - 1;
  const inspect = (row: number): void => {
    const focusIsInList = document.activeElement?.matches('.event');
    if (seqs[row] !== undefined) session.inspect(seqs[row]);
    if (focusIsInList)
      requestAnimationFrame(() => document.querySelector<HTMLElement>('.present')?.focus({ preventScroll: true }));
  };
  useShortcuts({ ArrowDown: () => inspect(rowAfter()), ArrowUp: () => inspect(rowBefore()) });
  return (
    <VirtualList label="Events" rows={seqs.length} rowHeight={ROW_HEIGHT} current={Math.max(0, present)}>
      {(row) => (
        <EventRow seqs={seqs} row={row} when={row === present ? 'present' : row < present ? 'past' : 'future'} />
      )}
    </VirtualList>
  );
}

export function EventsPanel(): ReactNode {
  const session = useSession();
  const { type, ofShuttle, ofPassenger, search } = useLatest(session.view);
  const { seqs, progress } = useMatches();
  const { length } = useLatest(useRun().extent);
  const query = [type, ofShuttle, ofPassenger, search];
  const narrowed = query.some(Boolean);
  return (
    <>
      <EventFilters />
      <div className="list-head">
        <span>
          {narrowed && `${count(seqs.length)} of `}
          {count(length)} events{search && progress < 1 && `, ${Math.floor(progress * 100)}% searched`}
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
        seqs.length > 0 && <EventList key={JSON.stringify(query)} seqs={seqs} />
      )}
    </>
  );
}
