import type { DemandRow, Passenger, Seconds } from '@shuttles/core';
import TinyQueue from 'tinyqueue';

/** The order of things due at the same moment. */
export const Phase = { leave: 0, come: 1, hail: 2 } as const;

export type Subject =
  | { readonly kind: 'request'; readonly row: DemandRow }
  | { readonly kind: 'cancel' | 'giveUp' | 'appear' | 'hail'; readonly passenger: Passenger };

export interface Appointment {
  readonly time: Seconds;
  readonly phase: number;
  /** Ties within a phase: the passenger's appearance, then their row. */
  readonly appears: Seconds;
  readonly row: number;
  readonly subject: Subject;
  withdrawn: boolean;
}

const earlier = (one: Appointment, other: Appointment): number =>
  one.time - other.time || one.phase - other.phase || one.appears - other.appears || one.row - other.row;

/** What passengers are due to do, in an order that does not depend on when it was entered. */
export class Agenda {
  private readonly queue = new TinyQueue<Appointment>([], earlier);

  add(time: Seconds, phase: number, subject: Subject): Appointment {
    const { appears, row } = subject.kind === 'request' ? subject.row : subject.passenger.request;
    const appointment = { time, phase, appears, row, subject, withdrawn: false };
    this.queue.push(appointment);
    return appointment;
  }

  peek(): Appointment | undefined {
    while (this.queue.peek()?.withdrawn) this.queue.pop();
    return this.queue.peek();
  }

  pop(): void {
    this.queue.pop();
  }
}
