import {
  isUnroutable,
  type Command,
  type DemandRow,
  type Fact,
  type Passenger,
  type PassengerId,
  type Rules,
  type RunEvent,
  type RunState,
  type Seconds,
  type Shuttle,
  type ShuttleId,
} from '@shuttles/core';
import { applyEvent, hailsHeardBy, nextStep } from '@shuttles/core/internal';
import type { NodeFinder } from '@shuttles/roads';
import type { TrackedShuttle } from './fleet.js';
import { checkPolicyFitsStops } from './meeting-points.js';
import { Agenda, RequestAgenda, scheduleNextAct, type Appointment } from './passenger-agenda.js';
import { requestFact } from './requests.js';
import { ShuttleAgenda } from './shuttle-agenda.js';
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
  private readonly finder: NodeFinder;
  private readonly agenda = new Agenda();
  private readonly requests: RequestAgenda;
  private readonly shuttles: ShuttleAgenda;
  private readonly sight: Sight | null;
  private readonly nextActs = new Map<PassengerId, Appointment>();
  private open: boolean;
  private toHalt: Shuttle[] = [];
  private now: Seconds;
  /** The shuttle whose turn at a node awaits `record`. */
  private proceeding: TrackedShuttle | null = null;

  constructor({ state, roads, finder, policy, demand, open = false }: WorldSetup) {
    checkPolicyFitsStops(policy, finder);
    this.state = state;
    this.rules = { roads, settings: state.settings, policy };
    this.finder = finder;
    this.now = state.time;
    this.open = open;
    // A shuttle that may be hailed, or meet somebody unforeseen, must not drive ahead of the clock.
    const appearances = open || policy.offer ? null : appearancesIn(state, demand);
    this.sight = policy.look ? new Sight(finder, state.settings.fleet.sightRadius, roads.nodeCount, appearances) : null;
    this.requests = new RequestAgenda(this.agenda, demand, this.now);
    this.shuttles = new ShuttleAgenda(this.rules, this.sight, (id) => hailsHeardBy(state, id));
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
    this.requests.enter(row, this.now + 0.001);
  }

  close(): void {
    this.open = false;
  }

  /** The next task due by `until`; null if there is none, or the run has finished. Answer each with one `record`. */
  next(until = Infinity): Task | null {
    if (this.state.finished) return null;
    const idler = this.nextToHalt();
    if (idler) return this.commandTask(idler, { type: 'halt', now: this.now });

    const due = this.agenda.peek();
    // Passengers act first: someone who gives up at 09:00 is gone for a shuttle that comes at 09:00.
    const turnsBefore = due?.time ?? Infinity;
    for (let time = this.shuttles.nextTime(); time < turnsBefore; time = this.shuttles.nextTime()) {
      if (time > until) return null;
      this.now = time as Seconds;
      const task = this.driveTask(this.shuttles.takeTurn());
      if (task !== null) return task;
    }
    if (due !== undefined) {
      if (due.time > until) return null;
      this.agenda.pop();
      this.now = due.time;
      return this.taskFor(due);
    }
    return this.shuttles.closing ? this.factTask({ type: 'RunFinished', events: this.state.seq + 1 }) : null;
  }

  /** Makes a task's facts the run's next step. A task may well have none. */
  record(facts: readonly Fact[]): RunEvent[] {
    const events = nextStep(this.state, this.now, facts);
    let shuttle: ShuttleId | undefined;
    for (const event of events) applyEvent(this.state, event);
    for (const fact of facts) {
      if ('shuttle' in fact) shuttle = fact.shuttle;
      if (fact.type === 'HailHeard') this.shuttles.heardAHail(fact.shuttles, this.now);
      if (changesWhatIsDue(fact)) this.passengerChanged(fact.passenger);
    }
    if (shuttle !== undefined) this.shuttleChanged(shuttle);
    if (this.proceeding) this.shuttles.endTurn(this.proceeding, this.now);
    this.proceeding = null;
    return events;
  }

  private factTask(fact: Fact): Task {
    return { kind: 'facts', time: this.now, facts: [fact] };
  }

  /** A passenger hails at once, so those in range now are those who hear it. */
  private requestTask(request: Fact): Task {
    if (request.type !== 'RideRequested' || this.rules.settings.fleet.idle !== 'rebalance')
      return this.factTask(request);
    const { fleet } = this.shuttles;
    const shuttles = fleet
      .withinHail(request.origin, this.now)
      .sort((one, other) => one - other)
      .map((number) => fleet.shuttle(number).id);
    if (shuttles.length === 0) return this.factTask(request);
    return {
      kind: 'facts',
      time: this.now,
      facts: [request, { type: 'HailHeard', passenger: request.passenger, shuttles }],
    };
  }

  private commandTask(shuttle: Shuttle, command: Command, afterwards: Fact[] = []): Task {
    return { kind: 'command', time: this.now, shuttle, command, afterwards };
  }

  private nextToHalt(): Shuttle | undefined {
    const nobodyLeft = !this.open && this.requests.exhausted && this.state.passengers.size === 0;
    if (nobodyLeft && !this.shuttles.closing) this.toHalt = this.shuttles.close(this.now).reverse();
    return this.toHalt.pop();
  }

  private taskFor({ subject }: Appointment): Task {
    switch (subject.kind) {
      case 'request':
        this.requests.heard();
        return this.requestTask(requestFact(subject.row, this.rules, this.finder));
      case 'appear':
        return this.factTask({ type: 'PassengerAppeared', passenger: subject.passenger.request.passenger });
      case 'hail': {
        const { request } = subject.passenger;
        const { fleet } = this.shuttles;
        return { kind: 'hail', time: this.now, request, fleet, inRange: fleet.withinHail(request.origin, this.now) };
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

  private driveTask(vehicle: TrackedShuttle): Task | null {
    const command = this.shuttles.beginTurn(vehicle, this.now);
    if (command === null) return null;
    this.proceeding = vehicle;
    return this.commandTask(vehicle.shuttle, command);
  }

  private shuttleChanged(id: ShuttleId): void {
    const shuttle = this.state.shuttles.get(id);
    if (shuttle) this.shuttles.shuttleChanged(shuttle, this.now);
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
    for (const node of this.sight.show(passenger.request)) this.shuttles.somebodyAppearedAt(node, this.now);
  }
}

const appearancesIn = ({ passengers }: RunState, demand: readonly DemandRow[]): number[] =>
  [...Array.from(passengers.values(), ({ request }) => request), ...demand.filter((row) => !isUnroutable(row))]
    .map(({ appears }) => appears)
    .sort((one, other) => other - one);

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
