import type { Command, NodeIndex, Rules, Seconds, Shuttle } from '@shuttles/core';
import { nextMove, worthALook } from '@shuttles/core/internal';
import { Fleet, type Vehicle } from './fleet.js';
import type { Sight } from './sight.js';
import { Turns } from './turns.js';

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
  takeTurn(): Vehicle {
    return this.fleet.all[this.turns.take()] as Vehicle;
  }

  /** Null where it just drives on, as at most nodes: nobody is in sight and there is nothing to decide. */
  beginTurn(vehicle: Vehicle, now: Seconds): Command | null {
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

  endTurn(vehicle: Vehicle, now: Seconds): void {
    if (vehicle.position?.time === now) this.fleet.passNode(vehicle);
    this.schedule(vehicle, now);
  }

  /** A shuttle that stands with no plan sees people as they appear. */
  private seesSomebodyNew({ shuttle, node }: Vehicle): boolean {
    const latest = shuttle.stops.length === 0 ? this.sight?.from(node).at(-1) : undefined;
    return latest !== undefined && latest.appears > (shuttle.lookedAt ?? -1);
  }

  private nextTurn(vehicle: Vehicle, now: Seconds): Seconds | undefined {
    if (vehicle.position !== null) return vehicle.position.time;
    const due = this.seesSomebodyNew(vehicle) ? now : nextMove(this.rules, vehicle.shuttle, this.closing)?.at;
    return due !== undefined && due < now ? now : due;
  }

  private schedule(vehicle: Vehicle, now: Seconds): void {
    this.turns.set(vehicle.number, this.nextTurn(vehicle, now));
  }
}
