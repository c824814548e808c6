import { seconds, type DemandRow, type Passenger, type Seconds } from '@shuttles/core';
import TinyQueue from 'tinyqueue';
import { announcedAt } from './requests.js';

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

/** Enters the demand a row at a time, so that the agenda stays short however long the file. */
export class RequestAgenda {
  /** Latest first. */
  private readonly toCome: DemandRow[];
  private entered = 0;

  constructor(
    private readonly agenda: Agenda,
    demand: readonly DemandRow[],
    private readonly start: Seconds,
  ) {
    const dueAt = (row: DemandRow): number => Math.max(announcedAt(row), start);
    this.toCome = demand.toSorted(
      (one, other) => dueAt(other) - dueAt(one) || other.appears - one.appears || other.row - one.row,
    );
    this.enterNext();
  }

  get exhausted(): boolean {
    return this.entered === 0;
  }

  enter(row: DemandRow, notBefore: number): void {
    this.entered += 1;
    const due = seconds(Math.max(announcedAt(row), notBefore));
    this.agenda.add(due, Phase.come, { kind: 'request', row });
  }

  /** Call as each request falls due. */
  heard(): void {
    this.entered -= 1;
    this.enterNext();
  }

  private enterNext(): void {
    const row = this.toCome.pop();
    if (row !== undefined) this.enter(row, this.start);
  }
}

const HAIL_INTERVAL = 60;

const phaseOf = { cancel: Phase.leave, giveUp: Phase.leave, appear: Phase.come, hail: Phase.hail } as const;

/** Enters the next thing a passenger does unprompted, if there is one. It follows from their state alone. */
export function scheduleNextAct(
  agenda: Agenda,
  passenger: Passenger,
  now: Seconds,
  hails: boolean,
): Appointment | null {
  const { request, status, hailedAt } = passenger;
  const unserved = passenger.shuttle === null;
  const at = (due: number | null): number => (due === null ? Infinity : seconds(Math.max(due, now)));
  const cancels = at(status === 'riding' ? null : request.cancelsAt);
  const givesUp = at(unserved ? request.givesUp : null);
  const appears = at(status === 'expected' ? request.appears : null);
  const hailsAgain = at(unserved && hails ? (hailedAt === null ? now : hailedAt + HAIL_INTERVAL) : null);
  const time = Math.min(cancels, givesUp, appears, hailsAgain) as Seconds;
  if (time === Infinity) return null;
  // In order of phase, so that the first of equals wins.
  const kind = time === cancels ? 'cancel' : time === givesUp ? 'giveUp' : time === appears ? 'appear' : 'hail';
  return agenda.add(time, phaseOf[kind], { kind, passenger });
}
