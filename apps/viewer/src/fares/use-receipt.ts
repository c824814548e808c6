import { receiptOf, type Receipt } from '@shuttles/replay';
import { useMemo } from 'react';
import { useLatest, useSession } from '../session/hooks.js';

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
