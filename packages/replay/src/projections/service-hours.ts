import type { EventOf } from '@shuttles/core';
import { sumOf } from './statistics.js';

interface Duty {
  readonly joined: number;
  readonly shifts: NonNullable<EventOf<'ShuttleAdded'>['shifts']>;
  /** Once it is withdrawn: when it last had work to do. */
  left?: number;
}

/** How long each shuttle is in service, which is what its hours cost. */
export class ServiceHours {
  private readonly duties = new Map<string, Duty>();

  join({ shuttle, time, shifts }: EventOf<'ShuttleAdded'>): void {
    this.duties.set(shuttle, { joined: time, shifts: structuredClone(shifts) ?? [{ from: time, until: null }] });
  }

  withdraw({ shuttle, time }: EventOf<'ShuttleWithdrawn'>): void {
    const duty = this.duties.get(shuttle);
    if (duty !== undefined) duty.left = time;
  }

  arrive({ shuttle, time }: EventOf<'ShuttleArrived'>): void {
    const duty = this.duties.get(shuttle);
    if (duty?.left !== undefined) duty.left = time;
  }

  /** A shift is paid in whole, also where it outlasts the demand. One with no start or no end has the run's. */
  total(now: number, finished: boolean): number {
    const worked = ({ joined, shifts, left = Infinity }: Duty): number =>
      sumOf(shifts, ({ from, until }) => {
        const end = Math.min(until ?? now, left, finished ? Infinity : now);
        return Math.max(0, end - (from === 0 ? joined : from));
      });
    return sumOf([...this.duties.values()], worked) / 3600;
  }
}
