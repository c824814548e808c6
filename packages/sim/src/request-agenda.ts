import { seconds, type DemandRow, type Seconds } from '@shuttles/core';
import { Phase, type Agenda } from './agenda.js';
import { announcedAt } from './requests.js';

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
