import { searchEvents, type SearchProgress } from '@shuttles/replay';
import { useEffect, useMemo, useState } from 'react';
import { auditTime, switchMap, timer } from 'rxjs';
import { useLatest, useSession } from '../session/hooks.js';

const TYPING_MILLISECONDS = 150;
const NOTHING_YET: SearchProgress = { seqs: new Uint32Array(), progress: 0 };

/** The events that pass the list's filters and its search. */
export function useMatches(): SearchProgress {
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
