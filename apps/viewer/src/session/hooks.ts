import type { Calendar } from '@shuttles/core/internal';
import type { Receipt } from '@shuttles/replay';
import { createContext, use, useCallback, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react';
import type { BehaviorSubject } from 'rxjs';
import type { QueryAnswer, QueryArgs, QueryName } from '../queries/protocol.js';
import type { RunClient } from './run-client.js';
import type { ViewSession } from './session.js';

export const SessionContext = createContext<ViewSession | undefined>(undefined);
export const RunContext = createContext<RunClient | undefined>(undefined);

export function useSession(): ViewSession {
  const session = use(SessionContext);
  if (session === undefined) throw new Error('No run is open.');
  return session;
}

/** The run that this part of the page is about: a map's own, or else the leading one. */
export function useRun(): RunClient {
  const leader = useLatest(useSession().leader);
  return use(RunContext) ?? leader;
}

/** Undefined for a run with no dates. */
export const useCalendar = (): Calendar | undefined => useRun().header.started.calendar;

export function useLatest<Value>(subject: BehaviorSubject<Value>): Value {
  const subscribe = useCallback(
    (changed: () => void) => {
      const subscription = subject.subscribe(changed);
      return () => subscription.unsubscribe();
    },
    [subject],
  );
  return useSyncExternalStore(subscribe, () => subject.value);
}

/** Neither is there while the answer is on its way. */
interface Answered<Value> {
  readonly value?: Value;
  readonly error?: Error;
}

/** The latest answer to a query, or why it failed. It keeps up with a growing run. Without `args`, nothing is asked. */
export function useAnswer<Name extends QueryName>(
  name: Name,
  args: QueryArgs<Name> | undefined,
): Answered<QueryAnswer<Name>> {
  const run = useRun();
  useLatest(run.extent);
  const key = JSON.stringify([run.id, name, args]);
  const [latest, setLatest] = useState<Answered<QueryAnswer<Name>> & { key: string }>();
  // An answer that is at hand is then shown before the page is painted.
  useLayoutEffect(() => {
    if (args === undefined) return;
    const asking = run.ask(name, ...args).subscribe({
      next: (value) => setLatest({ key, value }),
      error: (error: Error) => setLatest({ key, error }),
    });
    return () => asking.unsubscribe();
  }, [run, key, run.versionFor(name)]);
  return latest?.key === key ? latest : {};
}

/** The same where nothing should fail: undefined until the answer comes, and a failure is a notice. */
export function useQuery<Name extends QueryName>(
  name: Name,
  args: QueryArgs<Name> | undefined,
): QueryAnswer<Name> | undefined {
  const session = useSession();
  const { value, error } = useAnswer(name, args);
  useLayoutEffect(() => error && session.tell(error.message), [session, error]);
  return value;
}

/** Goes on showing the last answer while the next is on its way, so that nothing flickers. */
export function useLastAnswer<Value>(value: Value | undefined): Value | undefined {
  const last = useRef(value);
  if (value !== undefined) last.current = value;
  return last.current;
}

/** Null for an id that the run does not have. */
export const useReceipt = (passenger: string | undefined): Receipt | null | undefined =>
  useQuery('receipt', passenger === undefined ? undefined : [passenger]);
