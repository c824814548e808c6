import {
  seconds,
  type Command,
  type DemandRow,
  type Fact,
  type Passenger,
  type PassengerId,
  type RideRequest,
  type Rules,
  type RunEvent,
  type RunState,
  type Seconds,
  type Shuttle,
  type ShuttleId,
} from '@shuttles/core';
import { applyEvent, nextMove, nextStep, worthALook } from '@shuttles/core/internal';
import type { NodeFinder } from '@shuttles/roads';
import { Agenda, Phase, type Appointment } from './agenda.js';
import { Fleet, type Vehicle } from './fleet.js';
import { scheduleNextAct } from './passenger-agenda.js';
import { announcedAt, requestFact } from './requests.js';
import { Sight } from './sight.js';
import type { Task } from './task.js';

export interface WorldSetup {
  /** The state after a whole step. The world takes it over, and changes it in place. */
  readonly state: RunState;
  readonly roads: Rules['roads'];
  readonly finder: NodeFinder;
  readonly policy: Rules['policy'];
  /** The rows that the log does not hold yet. */
  readonly demand: readonly DemandRow[];
  /** More may come through `add`, so the run does not end until `close` is called. */
  readonly open?: boolean;
}

/**
 * The discrete-event clock: it says what is due next, and reduces what came of it.
 * It decides nothing, and everything it schedules follows from the state and the demand to come.
 * So a world built from the state after any step goes on exactly as the first one did.
 */
export class World {
  readonly state: RunState;
  readonly rules: Rules;
  private readonly agenda = new Agenda();
  private readonly fleet: Fleet;
  private readonly sight: Sight | null;
  private readonly nextActs = new Map<PassengerId, Appointment>();
  /** Latest first. Only the next row is on the agenda. */
  private readonly rowsToCome: DemandRow[];
  private requestsDue = 0;
  private open: boolean;
  /** Null until nobody is left to serve. */
  private toHalt: Vehicle[] | null = null;
  private now: Seconds;
  /** The shuttle whose turn at a node awaits `record`. */
  private proceeding: Vehicle | null = null;

  constructor({ state, roads, finder, policy, demand, open = false }: WorldSetup) {
    this.state = state;
    this.rules = { roads, settings: state.settings, policy };
    this.now = state.time;
    this.open = open;
    this.fleet = new Fleet(this.rules);
    this.sight = policy.look ? new Sight(finder, state.settings.fleet.sightRadius, roads.nodeCount) : null;
    this.rowsToCome = demand.toSorted(
      (one, other) => this.dueAt(other) - this.dueAt(one) || other.appears - one.appears || other.row - one.row,
    );
    this.scheduleRequest(this.rowsToCome.pop());
    for (const id of state.passengers.keys()) this.passengerChanged(id);
    for (const id of state.shuttles.keys()) this.shuttleChanged(id);
  }

  /** The latest moment dealt with. */
  get time(): Seconds {
    return this.now;
  }

  /** Takes a request from outside. It is heard just after the present moment at the earliest. */
  add(row: DemandRow): void {
    if (!this.open) throw new Error('The run takes no more requests.');
    this.requestsDue += 1;
    this.agenda.add(seconds(Math.max(announcedAt(row), this.now + 0.001)), Phase.come, row.appears, row.row, {
      kind: 'request',
      row,
    });
  }

  close(): void {
    this.open = false;
  }

  /** The next task due by `until`; null if there is none, or the run has finished. Answer each with one `record`. */
  next(until = Infinity): Task | null {
    if (this.state.finished) return null;
    const idler = this.nextToHalt();
    if (idler) return this.commandTask(idler.shuttle, { type: 'halt', now: this.now });

    for (let due = this.agenda.peek(); due !== undefined; due = this.agenda.peek()) {
      if (due.time > until) return null;
      this.agenda.pop();
      this.now = due.time;
      const task = this.taskFor(due);
      if (task !== null) return task;
    }
    return this.toHalt === null ? null : this.factTask({ type: 'RunFinished', events: this.state.seq + 1 });
  }

  /** Makes a task's facts the run's next step. A task may well have none. */
  record(facts: readonly Fact[]): RunEvent[] {
    const events = nextStep(this.state, this.now, facts);
    let shuttle: ShuttleId | undefined;
    for (const event of events) applyEvent(this.state, event);
    for (const fact of facts) {
      if ('shuttle' in fact) shuttle = fact.shuttle;
      if (changesWhatIsDue(fact)) this.passengerChanged(fact.passenger);
    }
    if (shuttle !== undefined) this.shuttleChanged(shuttle);
    if (this.proceeding?.position?.time === this.now) this.driveThrough(this.proceeding);
    else if (this.proceeding && facts.length === 0) this.scheduleVehicle(this.proceeding);
    this.proceeding = null;
    return events;
  }

  private dueAt(row: DemandRow): Seconds {
    return seconds(Math.max(announcedAt(row), this.now));
  }

  private factTask(fact: Fact): Task {
    return { kind: 'facts', time: this.now, facts: [fact] };
  }

  private commandTask(shuttle: Shuttle, command: Command, afterwards: Fact[] = []): Task {
    return { kind: 'command', time: this.now, shuttle, command, afterwards };
  }

  private nextToHalt(): Vehicle | undefined {
    if (this.toHalt === null && !this.open && this.requestsDue === 0 && this.state.passengers.size === 0) {
      this.toHalt = [...this.fleet.all].filter(({ shuttle }) => shuttle.stops.length === 0).reverse();
      for (const vehicle of this.toHalt) this.scheduleVehicle(vehicle);
    }
    return this.toHalt?.pop();
  }

  private taskFor({ subject }: Appointment): Task | null {
    switch (subject.kind) {
      case 'drive':
        return this.driveTask(subject.vehicle);
      case 'request':
        this.requestsDue -= 1;
        this.scheduleRequest(this.rowsToCome.pop());
        return this.factTask(requestFact(subject.row, this.rules));
      case 'appear':
        return this.factTask({ type: 'PassengerAppeared', passenger: subject.passenger.request.passenger });
      case 'hail': {
        const { request } = subject.passenger;
        return { kind: 'hail', time: this.now, request, candidates: this.fleet.withinHail(request.origin) };
      }
      case 'giveUp': {
        const { request, lastRefusal } = subject.passenger;
        return this.factTask({
          type: 'PassengerGaveUp',
          passenger: request.passenger,
          reason: lastRefusal ?? 'unseen',
        });
      }
      case 'cancel':
        return this.cancelTask(subject.passenger);
    }
  }

  private cancelTask({ request: { passenger }, shuttle: bookedOn }: Passenger): Task {
    const cancelled: Fact = { type: 'PassengerCancelled', passenger };
    const shuttle = bookedOn === null ? undefined : this.state.shuttles.get(bookedOn);
    return shuttle
      ? this.commandTask(shuttle, { type: 'withdraw', now: this.now, passenger }, [cancelled])
      : this.factTask(cancelled);
  }

  /** Most nodes are passed with nobody in sight and nothing to decide. */
  private driveTask(vehicle: Vehicle): Task | null {
    const { shuttle, position } = vehicle;
    const looks = position === null ? this.seesSomebodyNew(vehicle) : shuttle.lookedAt !== this.now;
    const inSight = looks && this.sight ? this.sight.from(vehicle.node) : [];
    const passing = position !== null && position.time !== shuttle.drive?.arrives;
    if (passing && (inSight.length === 0 || worthALook(shuttle, inSight).length === 0)) {
      this.driveThrough(vehicle);
      return null;
    }
    this.proceeding = vehicle;
    return this.commandTask(shuttle, { type: 'proceed', now: this.now, inSight, closing: this.toHalt !== null });
  }

  private driveThrough(vehicle: Vehicle): void {
    this.fleet.passNode(vehicle);
    this.scheduleVehicle(vehicle);
  }

  /** A shuttle that stands with no plan sees people as they appear. */
  private seesSomebodyNew({ shuttle, node }: Vehicle): boolean {
    const latest: RideRequest | undefined = shuttle.stops.length === 0 ? this.sight?.from(node).at(-1) : undefined;
    return latest !== undefined && latest.appears > (shuttle.lookedAt ?? -1);
  }

  private scheduleRequest(row: DemandRow | undefined): void {
    if (row === undefined) return;
    this.requestsDue += 1;
    this.agenda.add(this.dueAt(row), Phase.come, row.appears, row.row, { kind: 'request', row });
  }

  private scheduleVehicle(vehicle: Vehicle): void {
    if (vehicle.appointment) vehicle.appointment.withdrawn = true;
    const due =
      vehicle.position?.time ??
      (this.seesSomebodyNew(vehicle) ? this.now : nextMove(this.rules, vehicle.shuttle, this.toHalt !== null)?.at);
    vehicle.appointment =
      due === undefined
        ? null
        : this.agenda.add(due > this.now ? due : this.now, Phase.drive, vehicle.number, 0, { kind: 'drive', vehicle });
  }

  private shuttleChanged(id: ShuttleId): void {
    const shuttle = this.state.shuttles.get(id);
    if (shuttle) this.scheduleVehicle(this.fleet.locate(shuttle, this.now));
  }

  private passengerChanged(id: PassengerId): void {
    const planned = this.nextActs.get(id);
    if (planned) planned.withdrawn = true;
    const passenger = this.state.passengers.get(id);
    const next = passenger && scheduleNextAct(this.agenda, passenger, this.now, this.rules.policy.offer !== undefined);
    if (next) this.nextActs.set(id, next);
    else this.nextActs.delete(id);

    if (this.sight === null) return;
    if (passenger?.status !== 'waiting' || passenger.shuttle !== null) return this.sight.hide(id);
    for (const node of this.sight.show(passenger.request)) {
      for (const vehicle of this.fleet.standingAt(node) ?? []) this.scheduleVehicle(vehicle);
    }
  }
}

const passengerTurns = [
  'RideRequested',
  'PassengerAppeared',
  'HailUnanswered',
  'OriginInserted',
  'PassengerBoarded',
  'PassengerGaveUp',
  'PassengerCancelled',
] as const;

const changesWhatIsDue = (fact: Fact): fact is Extract<Fact, { type: (typeof passengerTurns)[number] }> =>
  (passengerTurns as readonly string[]).includes(fact.type);
