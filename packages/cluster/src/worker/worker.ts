import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg } from '@nats-io/transport-node';
import { builtInPolicies, type Policy } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import { loadPolicy } from '@shuttles/runner/internal';
import { isLeft } from 'fp-ts/lib/Either.js';
import { Link, ServerUnavailable } from '../nats/link.js';
import { unpack } from '../nats/messages.js';
import { LEAVING, newKey, pingSubject, ROLL_CALL, workerSubject } from '../nats/subjects.js';
import { Order, OrderRefused, RollCall, type Presence, type Reply, type RunCall, type SweepCall } from '../protocol.js';
import type { ClusterOptions } from '../roster.js';
import { Store } from '../streams/store.js';
import { Assignments } from './assignments.js';
import { HeldFleet } from './held-fleet.js';
import { JobConsumer, type FindPolicy } from './job-consumer.js';

/** The built-in policies, and the files that this worker was started with. No code ever comes from the server. */
class Policies {
  private constructor(private readonly byHash: ReadonlyMap<string | null, Policy>) {}

  static async load(files: readonly string[]): Promise<Policies> {
    const byHash = new Map<string | null, Policy>();
    for (const file of files) {
      const { policy, sha256 } = await loadPolicy({ file });
      byHash.set(sha256, policy);
    }
    return new Policies(byHash);
  }

  /** Throws, with the remedy, if this worker lacks it. */
  readonly find: FindPolicy = ({ name, sha256 }) => {
    const policy = sha256 === null ? builtInPolicies.get(name) : this.byHash.get(sha256);
    if (policy !== undefined) return policy;
    if (sha256 === null)
      throw new Error(`it has no built-in policy "${name}". Run one release of Shuttles everywhere.`);
    throw new Error(`it lacks policy "${name}". Start it with --policy and the very same file (SHA-256 ${sha256}).`);
  };
}

export interface WorkerOptions extends Pick<ClusterOptions, 'nats' | 'release' | 'onNews'> {
  /** Policies of your own that runs and sweeps may ask for. They are run as code. */
  readonly policyFiles?: readonly string[] | undefined;
  /** Makes the worker leave in good order. */
  readonly signal?: AbortSignal | undefined;
}

const PARTING_MILLISECONDS = 2000;
const OTHER_RELEASE = 'it is of another release of Shuttles. Run one release everywhere.';

function refusalOf(error: unknown): Reply {
  const why = error instanceof OrderRefused ? error.why : error instanceof ServerUnavailable ? 'later' : 'failed';
  return { type: 'refused', why, message: messageOf(error) };
}

class Worker {
  private readonly id = newKey();
  private readonly runs: Assignments<RunCall, HeldFleet>;
  private readonly sweeps: Assignments<SweepCall, JobConsumer>;
  private readonly underWay = new Set<Promise<void>>();
  private lastProblem: string | null = null;
  private lastTrouble = '';
  private leaving = false;

  /** The same trouble comes with every retry, and is told once. */
  private readonly reportTrouble = (trouble: string): void => {
    if (trouble !== this.lastTrouble) this.report(trouble);
    this.lastTrouble = trouble;
  };

  constructor(
    private readonly link: Link,
    policies: Policies,
    private readonly release: string,
    private readonly report: (news: string) => void,
  ) {
    this.runs = new Assignments(
      async (call) => HeldFleet.open(new Store(link, call.store), call, policies.find(call.header.settings.policy)),
      report,
    );
    this.sweeps = new Assignments(
      (call) =>
        JobConsumer.open(link, call, {
          id: this.id,
          findPolicy: policies.find,
          report,
          reportTrouble: this.reportTrouble,
        }),
      report,
    );
  }

  async serve(signal: AbortSignal | undefined): Promise<void> {
    const { link } = this;
    link.listen(workerSubject(this.id), (message) => {
      const work = this.handleOrder(message).finally(() => this.underWay.delete(work));
      this.underWay.add(work);
    });
    link.listen(pingSubject(this.id), ({ reply }) => link.tell(reply, {}));
    link.listen(ROLL_CALL, (message) => this.answerRoll(message));
    await link.retrying(() => link.nats.flush());
    this.report(`Worker ${this.id} is ready at ${link.address}.`);

    const ending = AbortSignal.any(signal ? [link.lost, signal] : [link.lost]);
    if (!ending.aborted) await once(ending, 'abort');
    this.leaving = true;
    this.underWay.add(this.sweeps.endAll());
    link.tell(LEAVING, this.presence(null));
    await Promise.race([Promise.all(this.underWay), sleep(PARTING_MILLISECONDS, null, { ref: false })]);
    await this.runs.endAll();
    link.lost.throwIfAborted();
  }

  private presence(problem: string | null): Presence {
    return { worker: this.id, problem };
  }

  private answerRoll({ data, reply }: Msg): void {
    const answer = (problem: string | null): void => {
      if (problem !== null && problem !== this.lastProblem) this.report(`This worker cannot take part: ${problem}`);
      this.lastProblem = problem ?? this.lastProblem;
      if (!this.leaving) this.link.tell(reply, this.presence(problem));
    };
    if (this.leaving) return;
    const call = unpack(RollCall, data);
    if (isLeft(call) || call.right.release !== this.release) answer(OTHER_RELEASE);
    else if (call.right.work === 'run') void this.runs.hear(call.right, answer);
    else void this.sweeps.hear(call.right, answer);
  }

  private async handleOrder({ data, reply }: Msg): Promise<void> {
    try {
      const order = unpack(Order, data);
      if (isLeft(order)) throw new Error(`worker ${this.id} cannot read an order: ${order.left}.`);
      this.link.tell(reply, await this.carryOut(order.right));
    } catch (error) {
      // Leases move and orders overtake each other in any sound run.
      if (!(error instanceof OrderRefused || this.leaving))
        this.reportTrouble(`An order has failed: ${messageOf(error)}`);
      this.link.tell(reply, refusalOf(error));
    }
  }

  private async carryOut(order: Order): Promise<Reply | void> {
    const fleet = this.runs.get(order.run);
    if (fleet === null) throw new OrderRefused('later', 'it is not ready for this run');
    if (order.type === 'decide') return fleet.decide(order);
    if (order.type === 'offer') return fleet.offer(order);
    if (order.leases.length !== fleet.size) this.report(`Shuttles held: ${order.leases.length}.`);
    return fleet.hold(order);
  }
}

/** Drives shuttles for `live` and does jobs for `sweep`, until `signal` stops it or the server is gone for good. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const { nats, release = '', policyFiles = [], signal, onNews = () => {} } = options;
  const policies = await Policies.load(policyFiles);
  const link = await Link.open(nats, onNews);
  try {
    await new Worker(link, policies, release, onNews).serve(signal);
  } finally {
    await link.close();
  }
}
