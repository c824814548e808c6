import { setTimeout as sleep } from 'node:timers/promises';
import { createInbox, type Subscription } from '@nats-io/transport-node';
import { isRight } from 'fp-ts/lib/Either.js';
import type { Link, NatsOptions } from './nats/link.js';
import { unpack } from './nats/messages.js';
import { LEAVING, newKey, ROLL_CALL } from './nats/subjects.js';
import { Presence, PROTOCOL, type RollCall } from './protocol.js';

/** What `live` and `sweep` both need to find workers. */
export interface ClusterOptions {
  readonly nats: NatsOptions;
  /** Only workers that were given the same take part, since another release may decide otherwise. */
  readonly release?: string | undefined;
  /** How long a silent worker keeps its shuttles or its job. 5 by default. */
  readonly leaseSeconds?: number | undefined;
  /** Copies that JetStream keeps. By default, 3 on a cluster and 1 on a lone server. */
  readonly replicas?: number | undefined;
  readonly onNews?: ((message: string) => void) | undefined;
}

export const callFor = (
  store: string,
  name: string,
  { release = '', leaseSeconds = 5 }: ClusterOptions,
): Pick<RollCall, 'protocol' | 'release' | 'id' | 'store' | 'name' | 'leaseSeconds'> => ({
  protocol: PROTOCOL,
  release,
  id: newKey(),
  store,
  name,
  leaseSeconds,
});

const CALLS_PER_LEASE = 4;
/** So that a new worker is soon found, however long the lease. */
export const LONGEST_INTERVAL_SECONDS = 1;
const POLL_MILLISECONDS = 20;

/** The workers that answer the roll. Time is counted in calls, so a pause of this process costs no worker its lease. */
export class Roster {
  onChange = (): void => {};
  /** For each worker, the calls made since it last answered. */
  private readonly silence = new Map<string, number>();
  private readonly inbox = createInbox();
  private readonly subscriptions: Subscription[];
  private readonly timer: NodeJS.Timeout;
  private readonly interval: number;
  private readonly problems = new Map<string, string>();
  private calls = 0;

  constructor(
    private readonly link: Link,
    readonly call: RollCall,
    private readonly report: (news: string) => void,
  ) {
    const hearing = (act: (presence: Presence) => void) => (message: { data: Uint8Array }) => {
      const presence = unpack(Presence, message.data);
      if (isRight(presence)) act(presence.right);
    };
    this.subscriptions = [
      link.listen(
        this.inbox,
        hearing((presence) => this.hear(presence)),
      ),
      link.listen(
        LEAVING,
        hearing(({ worker }) => this.remove(worker, 'has left')),
      ),
    ];
    this.interval = Math.min(call.leaseSeconds / CALLS_PER_LEASE, LONGEST_INTERVAL_SECONDS);
    this.timer = setInterval(() => this.callTheRoll(), this.interval * 1000);
    this.callTheRoll();
  }

  get size(): number {
    return this.silence.size;
  }

  get workers(): string[] {
    return [...this.silence.keys()];
  }

  remove(worker: string, why: string): void {
    if (!this.silence.delete(worker)) return;
    this.report(`Worker ${worker} ${why}.`);
    this.onChange();
  }

  /** Returns once there are so many workers, and throws if they do not come in time. */
  async waitForWorkers(wanted = 1, signal?: AbortSignal): Promise<void> {
    const lastCall = this.calls + Math.ceil(this.link.waitSeconds / this.interval);
    this.link.lost.throwIfAborted();
    while (this.silence.size < wanted) {
      if (this.calls > lastCall) throw this.shortage(wanted);
      await sleep(POLL_MILLISECONDS);
      signal?.throwIfAborted();
      this.link.lost.throwIfAborted();
    }
  }

  close(): void {
    clearInterval(this.timer);
    for (const subscription of this.subscriptions) subscription.unsubscribe();
  }

  private callTheRoll(): void {
    this.calls += 1;
    for (const [worker, calls] of this.silence) {
      if (calls * this.interval >= this.call.leaseSeconds) this.remove(worker, 'has let its lease run out');
      else this.silence.set(worker, calls + 1);
    }
    this.link.tell(ROLL_CALL, this.call, this.inbox);
  }

  private hear({ worker, problem }: Presence): void {
    if (problem !== null) {
      if (!this.problems.has(worker)) this.report(`Worker ${worker} cannot take part: ${problem}`);
      this.problems.set(worker, problem);
      return this.remove(worker, 'has left');
    }
    const isNew = !this.silence.has(worker);
    this.silence.set(worker, 0);
    this.problems.delete(worker);
    if (!isNew) return;
    this.report(`Worker ${worker} has joined.`);
    this.onChange();
  }

  private shortage(wanted: number): Error {
    const { address, waitSeconds } = this.link;
    const who = this.silence.size === 0 ? 'no worker was' : `only ${this.silence.size} of ${wanted} workers were`;
    const [problem] = this.problems.values();
    const remedy = problem ? `One cannot take part: ${problem}` : 'Start one with: shuttles worker --nats URL';
    return new Error(`${who} ready at ${address} within ${waitSeconds} s.\n${remedy}`);
  }
}
