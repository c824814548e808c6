import { setTimeout as sleep } from 'node:timers/promises';
import { errors } from '@nats-io/transport-node';
import type { Command, Fact, ShuttleId } from '@shuttles/core';
import { Hail } from '@shuttles/core/internal';
import type { Task } from '@shuttles/sim/internal';
import type { Link } from '../nats/link.js';
import { factOf, pack, unpackOrThrow } from '../nats/messages.js';
import { workerSubject } from '../nats/subjects.js';
import { Reply, type OfferOrder, type Order } from '../protocol.js';
import type { Roster } from '../roster.js';
import type { Lease } from '../streams/stream-log.js';
import type { LiveRecorder } from './recording.js';
import { superseded } from './shuttle-streams.js';

/** Which worker holds which shuttle. */
export class Leases {
  private readonly granted = new Map<ShuttleId, Lease>();
  private epoch = 0;

  constructor(
    private readonly term: number,
    private readonly fleet: readonly ShuttleId[],
  ) {}

  of(shuttle: ShuttleId): Lease | undefined {
    return this.granted.get(shuttle);
  }

  heldBy(worker: string): { shuttle: ShuttleId; lease: Lease }[] {
    return [...this.granted].flatMap(([shuttle, lease]) => (lease.holder === worker ? { shuttle, lease } : []));
  }

  /** Shares the fleet evenly. Workers keep what they can, since a shuttle that moves must be rebuilt. */
  shareAmong(workers: readonly string[]): void {
    const share = Math.floor(this.fleet.length / workers.length);
    const holdings = workers
      .map((holder) => ({ holder, shuttles: this.heldBy(holder).map(({ shuttle }) => shuttle) }))
      .sort((one, other) => other.shuttles.length - one.shuttles.length)
      .map(({ holder, shuttles }, rank) => {
        const due = share + (rank < this.fleet.length % workers.length ? 1 : 0);
        return { holder, due, kept: shuttles.slice(0, due) };
      });
    const staying = new Set(holdings.flatMap(({ kept }) => kept));
    const free = this.fleet.filter((shuttle) => !staying.has(shuttle));
    for (const shuttle of free) this.granted.delete(shuttle);
    for (const { holder, due, kept } of holdings) {
      const lease = { term: this.term, epoch: ++this.epoch, holder };
      for (const shuttle of free.splice(0, due - kept.length)) this.granted.set(shuttle, lease);
    }
  }
}

const RETRY_MILLISECONDS = 50;

type HailTask = Extract<Task, { kind: 'hail' }>;

/** Has workers do a world's tasks. It decides nothing for a shuttle. */
export class RemoteFleet {
  private readonly leases: Leases;
  private commands = 0;
  private lastTrouble = '';

  constructor(
    private readonly link: Link,
    private readonly roster: Roster,
    private readonly recording: LiveRecorder,
  ) {
    this.leases = new Leases(recording.lease.term, [...recording.state.shuttles.keys()]);
    roster.onChange = () => this.reshare();
    this.reshare();
  }

  async perform(task: Task): Promise<Fact[]> {
    switch (task.kind) {
      case 'facts':
        return task.facts;
      case 'command':
        return this.command(task.shuttle.id, task.command, task.afterwards);
      case 'hail':
        return this.hail(task);
    }
  }

  private reshare(): void {
    const { workers } = this.roster;
    this.leases.shareAmong(workers);
    for (const worker of workers) {
      const order: Order = { type: 'hold', run: this.roster.call.id, leases: this.leases.heldBy(worker) };
      this.link.tell(workerSubject(worker), order);
    }
  }

  /** Returns only once the outcome is certain, so a passenger is never before two shuttles at a time. */
  private command(shuttle: ShuttleId, command: Command, afterwards: Fact[] = []): Promise<Fact[]> {
    const [run, step] = [this.roster.call.id, this.recording.state.step + 1];
    const order = { type: 'decide', run, id: ++this.commands, step, command, afterwards } as const;
    return this.retry(async () => {
      const addressee = this.address(shuttle);
      const reply = await this.ask(addressee.lease.holder, { ...order, ...addressee });
      return reply?.type === 'decided' ? reply.events.map(factOf) : null;
    });
  }

  private async hail(task: HailTask): Promise<Fact[]> {
    const { request, time: now } = task;
    const hail = await this.retry(() => this.gatherOffers(task));
    if (hail.best === null) return [hail.unanswered()];
    return this.command(hail.best.shuttle, { type: 'book', now, request, offer: hail.best.offer });
  }

  /** One request for each worker. Null unless every shuttle in range has answered. */
  private async gatherOffers({ request, time: now, fleet, inRange }: HailTask): Promise<Hail | null> {
    const orders = new Map<string, OfferOrder>();
    for (const number of inRange) {
      const candidate = { ...this.address(fleet.shuttle(number).id), number };
      const { holder } = candidate.lease;
      const order = orders.get(holder) ?? { type: 'offer', run: this.roster.call.id, now, request, candidates: [] };
      orders.set(holder, order);
      order.candidates.push(candidate);
    }
    const hail = new Hail(request.passenger);
    const heard = await Promise.all(
      [...orders].map(async ([worker, order]) => {
        const reply = await this.ask(worker, order);
        if (reply?.type !== 'offered') return false;
        order.candidates.forEach(({ shuttle, number }, at) => hail.hear(shuttle, number, reply.answers[at] ?? null));
        return true;
      }),
    );
    return heard.every(Boolean) ? hail : null;
  }

  private address(shuttle: ShuttleId): { shuttle: ShuttleId; lease: Lease; version: number } {
    const lease = this.leases.of(shuttle);
    if (lease === undefined) throw new Error(`no worker holds shuttle ${shuttle}.`);
    return { shuttle, lease, version: this.recording.versions.of(shuttle) };
  }

  /** Tries again, with whoever holds the shuttles by then, for long enough to outlast a few leases. */
  private async retry<Result>(attempt: () => Promise<Result | null>): Promise<Result> {
    const { leaseSeconds } = this.roster.call;
    for (let spent = 0; spent < this.link.waitSeconds + 3 * leaseSeconds;) {
      while (this.roster.size === 0) await this.roster.waitForWorkers();
      const started = performance.now();
      const result = await attempt();
      if (result !== null) return result;
      await sleep(RETRY_MILLISECONDS);
      spent += Math.min((performance.now() - started) / 1000, leaseSeconds);
    }
    throw new Error(`the workers make no progress: ${this.lastTrouble}.\nCheck them and the server, or raise --wait.`);
  }

  /** Null where asking again may help. */
  private async ask(worker: string, order: Order): Promise<Reply | null> {
    let answer: Uint8Array;
    try {
      const timeout = this.roster.call.leaseSeconds * 1000;
      answer = (await this.link.nats.request(workerSubject(worker), pack(order), { timeout })).data;
    } catch (error) {
      this.link.lost.throwIfAborted();
      if (!(error instanceof errors.RequestError || error instanceof errors.TimeoutError)) throw error;
      if (error instanceof errors.RequestError && error.isNoResponders()) this.roster.remove(worker, 'is gone');
      this.lastTrouble = `worker ${worker} does not answer`;
      return null;
    }
    const reply = unpackOrThrow(Reply, answer, `the answer of worker ${worker}`);
    if (reply.type !== 'refused') return reply;
    if (reply.why === 'failed') throw new Error(reply.message);
    // The later lease may also be our own, which has overtaken the order.
    if (reply.why === 'fenced' && (await this.recording.isSuperseded())) throw superseded();
    this.lastTrouble = `worker ${worker} says that ${reply.message}`;
    return null;
  }
}
