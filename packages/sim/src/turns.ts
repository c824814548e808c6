import type { Seconds } from '@shuttles/core';
import FlatQueue from 'flatqueue';

/**
 * Each shuttle's next turn, by time and then by the shuttle's number. There is a turn for every node
 * that any shuttle passes, so they are kept as bare numbers and apart from the agenda.
 */
export class Turns {
  /** By shuttle; NaN for none. A queued turn that no longer agrees with this has been withdrawn. */
  private readonly dueAt: number[] = [];
  private readonly byTime = new FlatQueue<number>();
  /** Those of the moment in hand. */
  private readonly byNumber = new FlatQueue<number>();
  private moment = NaN;

  /** Replaces the shuttle's turn. The time must not lie before that of the turn last taken. */
  set(shuttle: number, time: Seconds | undefined): void {
    if (this.dueAt[shuttle] === time) return;
    this.dueAt[shuttle] = time ?? NaN;
    if (time !== undefined) this.byTime.push(shuttle, time);
  }

  /** Infinity if no shuttle has a turn. */
  nextTime(): number {
    const { byNumber, byTime, dueAt } = this;
    while (byNumber.length > 0 && dueAt[byNumber.peek() as number] !== this.moment) byNumber.pop();
    if (byNumber.length > 0) return this.moment;
    while (byTime.length > 0 && dueAt[byTime.peek() as number] !== byTime.peekValue()) byTime.pop();
    return byTime.peekValue() ?? Infinity;
  }

  /** Returns the number of the shuttle whose turn comes at `nextTime`. */
  take(): number {
    const { byNumber, byTime, dueAt } = this;
    this.moment = this.nextTime();
    while (byTime.peekValue() === this.moment) {
      const shuttle = byTime.pop() as number;
      if (dueAt[shuttle] === this.moment) byNumber.push(shuttle, shuttle);
    }
    const first = byNumber.pop() as number;
    dueAt[first] = NaN;
    return first;
  }
}
