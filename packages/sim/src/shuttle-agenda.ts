import type { Command, NodeIndex, Rules, Seconds, Shuttle } from '@shuttles/core';
import { nextMove, worthALook } from '@shuttles/core/internal';
import FlatQueue from 'flatqueue';
import { Fleet, type TrackedShuttle } from './fleet.js';
import type { Sight } from './sight.js';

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

/** Enters each shuttle's next turn: at every node it drives through, and when it has cause to stir while it stands. */
export class ShuttleAgenda {
  readonly fleet: Fleet;
  /** Nobody is left to serve. */
  closing = false;
  private readonly turns = new Turns();

  constructor(
    private readonly rules: Rules,
    private readonly sight: Sight | null,
  ) {
    this.fleet = new Fleet(rules);
  }

  shuttleChanged(shuttle: Shuttle, now: Seconds): void {
    this.schedule(this.fleet.locate(shuttle, now), now);
  }

  somebodyAppearedAt(node: NodeIndex, now: Seconds): void {
    for (const vehicle of this.fleet.standingAt(node) ?? []) this.schedule(vehicle, now);
  }

  /** Returns the idle shuttles, which are now to halt. */
  close(now: Seconds): Shuttle[] {
    this.closing = true;
    const idle = this.fleet.all.filter(({ shuttle }) => shuttle.stops.length === 0);
    for (const vehicle of idle) this.schedule(vehicle, now);
    return idle.map(({ shuttle }) => shuttle);
  }

  /** Infinity if no shuttle has a turn. */
  nextTime(): number {
    return this.turns.nextTime();
  }

  /** The shuttle whose turn comes at `nextTime`. */
  takeTurn(): TrackedShuttle {
    return this.fleet.all[this.turns.take()] as TrackedShuttle;
  }

  /** Null where it just drives on, as at most nodes: nobody is in sight and there is nothing to decide. */
  beginTurn(vehicle: TrackedShuttle, now: Seconds): Command | null {
    const { shuttle, position } = vehicle;
    const looks = position === null ? this.seesSomebodyNew(vehicle) : shuttle.lookedAt !== now;
    const inSight = looks && this.sight ? this.sight.from(vehicle.node) : [];
    const passing = position !== null && position.time !== shuttle.drive?.arrives;
    if (!passing || (inSight.length > 0 && worthALook(shuttle, inSight).length > 0)) {
      return { type: 'proceed', now, inSight, closing: this.closing };
    }
    this.endTurn(vehicle, now);
    return null;
  }

  endTurn(vehicle: TrackedShuttle, now: Seconds): void {
    if (vehicle.position?.time === now) this.fleet.passNode(vehicle);
    this.schedule(vehicle, now);
  }

  /** A shuttle that stands with no plan sees people as they appear. */
  private seesSomebodyNew({ shuttle, node }: TrackedShuttle): boolean {
    const latest = shuttle.stops.length === 0 ? this.sight?.from(node).at(-1) : undefined;
    return latest !== undefined && latest.appears > (shuttle.lookedAt ?? -1);
  }

  private nextTurn(vehicle: TrackedShuttle, now: Seconds): Seconds | undefined {
    if (vehicle.position !== null) return vehicle.position.time;
    const due = this.seesSomebodyNew(vehicle) ? now : nextMove(this.rules, vehicle.shuttle, this.closing)?.at;
    return due !== undefined && due < now ? now : due;
  }

  private schedule(vehicle: TrackedShuttle, now: Seconds): void {
    this.turns.set(vehicle.number, this.nextTurn(vehicle, now));
  }
}
