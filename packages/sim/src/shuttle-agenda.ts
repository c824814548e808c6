import type { Command, NodeIndex, Rules, Seconds, Shuttle, ShuttleId } from '@shuttles/core';
import { isOffShift, nextMove, nextThought, worthALook, type HeardHail } from '@shuttles/core/internal';
import FlatQueue from 'flatqueue';
import { Fleet, type TrackedShuttle } from './fleet.js';
import { NOBODY, type Sight } from './sight.js';

/**
 * Each shuttle's next turn, by time and then by the shuttle's number. There may be a turn for every node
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
    let first: number | undefined;
    while (byTime.peekValue() === this.moment) {
      const shuttle = byTime.pop() as number;
      if (dueAt[shuttle] !== this.moment) continue;
      // Most moments have one turn.
      if (byNumber.length === 0 && byTime.peekValue() !== this.moment) first = shuttle;
      else byNumber.push(shuttle, shuttle);
    }
    first ??= byNumber.pop() as number;
    dueAt[first] = NaN;
    return first;
  }
}

/** Enters each shuttle's next turn: as it arrives, at every node on the way if it looks, and when it has cause to stir. */
export class ShuttleAgenda {
  readonly fleet: Fleet;
  /** Nobody is left to serve. */
  closing = false;
  private readonly turns = new Turns();
  /** By number, each shuttle's latest turn. Thinking leaves no event, and once a moment is enough. */
  private readonly latestTurns: number[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly sight: Sight | null,
    private readonly heardBy: (shuttle: ShuttleId) => readonly HeardHail[] | undefined,
  ) {
    this.fleet = new Fleet(rules);
  }

  shuttleChanged(shuttle: Shuttle, now: Seconds): void {
    this.schedule(this.fleet.locate(shuttle, now), now);
  }

  somebodyAppearedAt(node: NodeIndex, now: Seconds): void {
    this.fleet.standingAt(node)?.forEach((vehicle) => this.schedule(vehicle, now));
  }

  heardAHail(shuttles: readonly ShuttleId[], now: Seconds): void {
    for (const id of shuttles) {
      const vehicle = this.fleet.named(id);
      if (vehicle?.position === null) this.schedule(vehicle, now);
    }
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
    const looks = position === null ? this.seesSomebodyNew(vehicle, now) : shuttle.lookedAt !== now;
    const inSight = looks && this.sight ? this.sight.from(vehicle.node) : NOBODY;
    const passing = position !== null && now !== shuttle.drive?.arrives;
    if (!passing || (inSight.length > 0 && worthALook(shuttle, inSight).length > 0)) {
      this.latestTurns[vehicle.number] = now;
      return { type: 'proceed', now, inSight, closing: this.closing, heard: this.toRebalanceBy(shuttle) };
    }
    this.endTurn(vehicle, now);
    return null;
  }

  endTurn(vehicle: TrackedShuttle, now: Seconds): void {
    if (this.sight && vehicle.position?.time === now) this.fleet.passNode(vehicle, this.sight);
    this.schedule(vehicle, now);
  }

  /** A shuttle that stands with no plan sees people as they appear. */
  private seesSomebodyNew({ shuttle, node }: TrackedShuttle, now: Seconds): boolean {
    const latest = shuttle.stops.length === 0 ? this.sight?.from(node).at(-1) : undefined;
    return latest !== undefined && latest.appears > (shuttle.lookedAt ?? -1) && !isOffShift(shuttle, now);
  }

  private toRebalanceBy({ id }: Shuttle): readonly HeardHail[] | undefined {
    return this.rules.settings.fleet.idle === 'rebalance' ? this.heardBy(id) : undefined;
  }

  /** When a standing shuttle moves, or thinks of rebalancing. */
  private nextStir({ shuttle, number }: TrackedShuttle, now: Seconds): Seconds | undefined {
    const moves = nextMove(this.rules, shuttle, now, this.closing)?.at;
    const heard = this.closing || shuttle.stops.length > 0 ? undefined : this.toRebalanceBy(shuttle);
    const thinks = heard && nextThought(shuttle, heard, this.latestTurns[number] === now ? now + 0.001 : now);
    return thinks !== undefined && thinks < (moves ?? Infinity) ? thinks : moves;
  }

  private nextTurn(vehicle: TrackedShuttle, now: Seconds): Seconds | undefined {
    if (vehicle.position !== null) return this.sight ? vehicle.position.time : vehicle.shuttle.drive?.arrives;
    const due = this.seesSomebodyNew(vehicle, now) ? now : this.nextStir(vehicle, now);
    return due !== undefined && due < now ? now : due;
  }

  private schedule(vehicle: TrackedShuttle, now: Seconds): void {
    this.turns.set(vehicle.number, this.nextTurn(vehicle, now));
  }
}
