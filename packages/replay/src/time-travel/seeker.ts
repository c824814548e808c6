import { initialState, type RunEvent, type RunState } from '@shuttles/core';
import { freeze } from 'immer';
import { advance, applyLogged, evolveLogged } from '../run/apply-logged.js';
import { lastAtMost, type WithIndex } from '../run/log-index.js';
import { stateFromSnapshot } from '../run/index-builder.js';

/** Up to this many events, going on from a known state with immer beats starting from a snapshot. */
const NEAR = 1000;

/** Finds the state after any event. States share their parts with later answers, so all are frozen. */
export class Seeker {
  /** The state last rebuilt from a snapshot, and the one last asked for. */
  private anchor: RunState | undefined;
  private latest: RunState | undefined;

  constructor(
    private readonly file: string,
    private readonly withIndex: WithIndex,
    private readonly eventsIn: (from: number, to: number) => Iterable<RunEvent>,
  ) {}

  stateAt(seq: number): RunState {
    const base = [this.latest, this.anchor].find((state) => state && state.seq <= seq && seq - state.seq <= NEAR);
    const start = base ?? (this.anchor = this.rebuild(this.anchorFor(seq)));
    return (this.latest = this.goOn(start, [...this.eventsIn(start.seq + 1, seq)]));
  }

  private goOn(state: RunState, events: readonly RunEvent[]): RunState {
    if (events.length > 1) return advance(state, events, this.file);
    return events[0] === undefined ? state : evolveLogged(state, events[0], this.file);
  }

  private rebuild(seq: number): RunState {
    const state = this.withIndex((index) => {
      const position = lastAtMost(index.outline.snapshotSeqs, seq);
      return position < 0 ? initialState() : stateFromSnapshot(index.snapshot(position));
    });
    for (const event of this.eventsIn(state.seq + 1, seq)) applyLogged(state, event, this.file);
    return freeze(state, true);
  }

  /** Whoever steps back will step back again, so the anchor is dropped some way behind. */
  private anchorFor(seq: number): number {
    const back = (this.latest?.seq ?? -Infinity) - seq;
    return back > 0 && back < NEAR / 4 ? Math.max(0, seq - NEAR / 2) : seq;
  }
}
