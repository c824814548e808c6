import type { Moment } from '@shuttles/replay';
import { describeValue, formatPath, type ConditionResult } from '@shuttles/replay/internal';
import { ChevronFirst, ChevronLast, X } from 'lucide-react';
import { useEffect, useId, useState, type ReactNode } from 'react';
import {
  catchError,
  distinctUntilChanged,
  EMPTY,
  filter,
  first,
  map,
  merge,
  of,
  startWith,
  Subject,
  switchMap,
  type Observable,
} from 'rxjs';
import { IconButton } from '../parts/buttons.js';
import { count } from '../parts/wording.js';
import { useShortcuts } from '../parts/shortcuts.js';
import type { BreakSearch } from '../queries/scans.js';
import { useLatest, useRun, useSession } from '../session/hooks.js';
import type { ViewSession } from '../session/session.js';

const EXAMPLES = [
  'passengers.*.fareMicros > 5000000',
  'passengers.*.status == waiting and time - passengers.*.request.appears > 600',
  'shuttles.*.riders.length >= 4',
  'event.type == PassengerGaveUp',
];

type SearchDirection = 1 | -1;

interface BreakStatus extends BreakSearch {
  readonly direction: SearchDirection;
  readonly fault?: string;
}

const search = ({ run, player }: ViewSession, when: string, direction: SearchDirection): Observable<BreakStatus> =>
  run.ask('nextBreak', when, player.seq, direction).pipe(
    startWith({ reached: player.seq }),
    map((step) => ({ ...step, direction })),
    catchError((error: Error) => of({ direction, fault: error.message })),
  );

/** A hit is held back until the clock has come to it. One that is found too late sends the clock back. */
function searchAhead(session: ViewSession, when: string, direction: SearchDirection): Observable<BreakStatus> {
  return search(session, when, direction).pipe(
    filter(({ reached }) => reached === undefined),
    switchMap((status) => {
      const hit = status.result?.seq;
      if (hit === undefined) return of(status);
      const passed = ({ seq }: Moment): boolean => (seq - hit) * direction >= 0;
      return session.player.moments.pipe(
        first((moment) => passed(moment) || !moment.playing),
        filter(passed),
        map(() => status),
      );
    }),
  );
}

/** A search begins when it is asked for, and whenever playing starts, turns or jumps. Any other move ends it. */
function breaksOf(session: ViewSession, when: string, asked: Observable<SearchDirection>): Observable<BreakStatus> {
  const { player } = session;
  const heading = (): SearchDirection | 0 => (player.playing ? (player.speed < 0 ? -1 : 1) : 0);
  const starts = player.moments.pipe(map(heading), distinctUntilChanged(), filter(Boolean));
  const ahead = merge(starts, player.jumps.pipe(map(heading))).pipe(
    map((direction) => (direction === 0 ? EMPTY : searchAhead(session, when, direction))),
  );
  const atOnce = asked.pipe(map((direction) => search(session, when, direction)));
  return merge(ahead, atOnce).pipe(switchMap((statuses) => statuses));
}

function Values({ values }: Pick<ConditionResult, 'values'>): ReactNode {
  const { header } = useRun();
  return values.map(({ path, value }) => (
    <span key={formatPath(path)}>
      <code>{formatPath(path)}</code> is <strong>{describeValue(path, value, header)}</strong>.{' '}
    </span>
  ));
}

function Outcome({ status: { direction, reached, result, fault } }: { status: BreakStatus }): ReactNode {
  const session = useSession();
  useLatest(session.moment);
  if (fault !== undefined) return <span className="flagged">{fault}</span>;
  if (result === undefined) return session.player.playing ? null : `Searching, at event ${count(reached ?? 0)}…`;
  if (result.seq !== undefined) return result.seq === session.player.seq && <Values values={result.values} />;
  const doubts = result.unseen.map((path) => ` ${path} had no value on the way: is it spelt right?`);
  return `It does not become true ${direction > 0 ? 'after' : 'before'} this.${doubts.join('')}`;
}

/** Goes to where a condition becomes true, in either direction, and stops playing there. */
export function BreakpointBar({ when }: { when: string }): ReactNode {
  const [session, run] = [useSession(), useRun()];
  const examples = useId();
  const [asked] = useState(() => new Subject<SearchDirection>());
  const [status, setStatus] = useState<BreakStatus>();
  useEffect(() => {
    setStatus(undefined);
    if (when.trim() === '') return;
    const breaking = breaksOf(session, when, asked).subscribe((latest) => {
      setStatus(latest);
      if (latest.result?.seq !== undefined) session.inspect(latest.result.seq);
    });
    // Someone may move on before a search ends.
    breaking.add(session.player.jumps.subscribe(() => setStatus((last) => (last?.result?.seq ? last : undefined))));
    return () => breaking.unsubscribe();
  }, [session, run, when, asked]);
  const go = (direction: SearchDirection) => (): void => {
    session.player.pause();
    asked.next(direction);
  };
  useShortcuts({ n: go(1), p: go(-1) });
  return (
    <section className="breakpoint" aria-label="Breakpoint">
      <label>
        Break when
        <input
          type="search"
          list={examples}
          placeholder={EXAMPLES[0]}
          spellCheck={false}
          autoFocus={when === ''}
          value={when}
          onChange={(event) => session.choose({ when: event.target.value })}
          onKeyDown={({ key, shiftKey }) => key === 'Enter' && go(shiftKey ? -1 : 1)()}
        />
      </label>
      <datalist id={examples}>
        {EXAMPLES.map((example) => (
          <option key={example} value={example} />
        ))}
      </datalist>
      <IconButton icon={ChevronFirst} label="Back to the breakpoint" shortcut="P" onClick={go(-1)} />
      <IconButton icon={ChevronLast} label="On to the breakpoint" shortcut="N" onClick={go(1)} />
      <output>{status ? <Outcome status={status} /> : 'Playing stops where this becomes true.'}</output>
      <IconButton icon={X} label="Remove the breakpoint" onClick={() => session.choose({ when: undefined })} />
    </section>
  );
}
