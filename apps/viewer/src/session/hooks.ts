import { receiptOf, type Receipt } from '@shuttles/replay';
import { createContext, use, useCallback, useMemo, useSyncExternalStore } from 'react';
import type { BehaviorSubject } from 'rxjs';
import type { ViewSession } from './session.js';

export const SessionContext = createContext<ViewSession | undefined>(undefined);

export function useSession(): ViewSession {
  const session = use(SessionContext);
  if (session === undefined) throw new Error('No run is open.');
  return session;
}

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

/** It keeps up with a growing run. Undefined for an id that the run does not have. */
export function useReceipt(passenger: string | undefined): Receipt | undefined {
  const { run, extent } = useSession();
  const { length } = useLatest(extent);
  return useMemo(() => {
    if (passenger === undefined) return undefined;
    return run.select({ passenger, types: ['RideRequested', 'RequestRejected'] }).length > 0
      ? receiptOf(run, passenger)
      : undefined;
  }, [run, passenger, length]);
}
