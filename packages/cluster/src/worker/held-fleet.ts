import {
  decide,
  nodeIndex,
  RoadMap,
  type Policy,
  type Rules,
  type RunEvent,
  type Shuttle,
  type ShuttleId,
} from '@shuttles/core';
import { applyToShuttle, Hail, newShuttle, nextStep, offerOf, positionAt } from '@shuttles/core/internal';
import { createRoads } from '@shuttles/roads';
import { isLeft } from 'fp-ts/lib/Either.js';
import { unpackOrThrow } from '../nats/messages.js';
import {
  OrderRefused,
  type DecideOrder,
  type HoldOrder,
  type OfferOrder,
  type Reply,
  type RunCall,
} from '../protocol.js';
import { getBlob, inBatches, type Store } from '../streams/store.js';
import { isLater, isSame, shuttleLog, type Lease, type StreamLog } from '../streams/stream-log.js';
import type { Assignment } from './assignments.js';

const fenced = (shuttle: ShuttleId): OrderRefused =>
  new OrderRefused('fenced', `shuttle ${shuttle} is under a later lease`);

/** One shuttle under one lease. All it knows comes from its own stream. */
class HeldShuttle {
  private readonly log: StreamLog;
  private state: Shuttle | null = null;
  private version = 0;
  private lastDecision: RunEvent[] = [];
  private lastOrderId = 0;
  private caughtUp = false;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    store: Store,
    private readonly id: ShuttleId,
    readonly lease: Lease,
  ) {
    this.log = shuttleLog(store, id);
  }

  /** Writes the lease into the stream, which shuts earlier holders out, and rebuilds the shuttle. */
  takeUp(): Promise<void> {
    return this.inTurn(async () => {});
  }

  stateAt(version: number): Promise<Shuttle> {
    return this.inTurn(async () => this.expect(version));
  }

  /** Decides and appends. An order that comes again gets the same answer, even from a later holder. */
  decide(rules: Rules, order: DecideOrder): Promise<RunEvent[]> {
    return this.inTurn(async () => {
      const [first] = this.lastDecision;
      if (first?.step === order.step && first.seq === order.version + 1) return this.lastDecision;
      const shuttle = this.expect(order.version);
      // It has been heard before, and left the version as it was.
      if (order.id <= this.lastOrderId) return [];

      const decision = decide(rules, shuttle, order.command);
      if (isLeft(decision)) throw new Error(decision.left);
      const place = { seq: this.version, step: order.step - 1 };
      const events = nextStep(place, order.command.now, [...decision.right, ...order.afterwards]);
      if (events.length > 0) await this.append(events);
      this.lastOrderId = order.id;
      return events;
    });
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(() => (this.caughtUp ? work() : this.catchUp().then(work)));
    this.queue = result.catch(() => {});
    return result;
  }

  private async catchUp(): Promise<void> {
    if ((await this.log.claim(this.lease)) === null) throw fenced(this.id);
    for await (const events of this.log.read(this.version)) this.apply(events);
    this.caughtUp = true;
  }

  private async append(events: RunEvent[]): Promise<void> {
    // Unless the append is acknowledged, only the stream knows what happened.
    this.caughtUp = false;
    if (isLeft(await this.log.append(this.version, events))) {
      await this.catchUp();
      throw new OrderRefused('later', `the stream of shuttle ${this.id} has moved on`);
    }
    this.apply(events);
    this.caughtUp = true;
  }

  private apply(events: readonly RunEvent[]): void {
    for (const event of events) {
      if (event.type === 'ShuttleAdded') this.state = newShuttle(event, event.time);
      else if (this.state !== null && 'shuttle' in event) applyToShuttle(this.state, event, event.time);
      if (this.lastDecision[0]?.step !== event.step) this.lastDecision = [];
      this.lastDecision.push(event);
      this.version = event.seq;
    }
  }

  private expect(version: number): Shuttle {
    if (this.state !== null && version === this.version) return this.state;
    if (version > this.version) this.caughtUp = false;
    throw new OrderRefused('later', `shuttle ${this.id} is at version ${this.version}, not ${version}`);
  }
}

/** The shuttles that one worker holds in one run. */
export class HeldFleet implements Assignment {
  private held = new Map<ShuttleId, HeldShuttle>();

  constructor(
    private readonly store: Store,
    private readonly rules: Rules,
  ) {}

  static async open(store: Store, { map, header: { settings } }: RunCall, policy: Policy): Promise<HeldFleet> {
    const roads = createRoads(unpackOrThrow(RoadMap, await getBlob(store, map), 'the map'), settings.network);
    // The first route may be slow to prepare, and is better paid for before there is a lease to lose.
    roads.metres(nodeIndex(0), nodeIndex(roads.nodeCount - 1));
    return new HeldFleet(store, { roads, settings, policy });
  }

  end(): void {
    this.held.clear();
  }

  get size(): number {
    return this.held.size;
  }

  /** Lets go of all others, and rebuilds the new ones ahead of their first order. */
  async hold({ leases }: HoldOrder): Promise<void> {
    this.held = new Map(leases.map(({ shuttle, lease }) => [shuttle, this.under(shuttle, lease)]));
    await inBatches([...this.held], async ([id, shuttle]) => {
      if (this.held.get(id) === shuttle) await shuttle.takeUp();
    });
  }

  async decide(order: DecideOrder): Promise<Reply> {
    return { type: 'decided', events: await this.under(order.shuttle, order.lease).decide(this.rules, order) };
  }

  /** Each shuttle answers from its own state. An offer binds nobody, so nothing is appended. */
  async offer({ now, request, candidates }: OfferOrder): Promise<Reply> {
    const { roads, settings, policy } = this.rules;
    const asked = await Promise.all(
      candidates.map(async ({ shuttle, lease, version, number }) => ({
        shuttle: await this.under(shuttle, lease).stateAt(version),
        number,
      })),
    );
    const hail = new Hail(request.passenger);
    const answers = asked.map(({ shuttle, number }) => {
      const situation = { shuttle, now, position: positionAt(shuttle, now, roads), roads, settings };
      const answer = offerOf(policy, situation, request, hail.scoreToBeat);
      hail.hear(shuttle.id, number, answer);
      return answer;
    });
    return { type: 'offered', answers };
  }

  private under(id: ShuttleId, lease: Lease): HeldShuttle {
    const known = this.held.get(id);
    if (known && isSame(known.lease, lease)) return known;
    if (known && isLater(known.lease, lease)) throw fenced(id);
    const shuttle = new HeldShuttle(this.store, id, lease);
    this.held.set(id, shuttle);
    return shuttle;
  }
}
