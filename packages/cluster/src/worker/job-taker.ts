import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, JsMsg } from '@nats-io/jetstream';
import { messageOf } from '@shuttles/core/internal';
import { runPrepared } from '@shuttles/runner';
import { ServerUnavailable, type Link } from '../nats/link.js';
import { pack, unpackOrThrow } from '../nats/wire.js';
import type { SweepCall } from '../protocol.js';
import { Store } from '../streams/store.js';
import { JobQueue } from '../sweep/job-queue.js';
import { Parcel, Unpacker, type Outcome } from '../sweep/parcel.js';
import type { Engagement } from './engagements.js';
import type { Policies } from './policies.js';

const PULL_MILLISECONDS = 1000;
const SIGNS_OF_LIFE_PER_LEASE = 4;

/** Does one sweep's jobs, one at a time. A run pauses often enough for the worker to answer the roll. */
export class JobTaker implements Engagement {
  private readonly ending = new AbortController();
  private readonly queue: JobQueue;
  private readonly unpacker: Unpacker;

  private constructor(
    private readonly link: Link,
    private readonly call: SweepCall,
    private readonly policies: Policies,
    private readonly report: (news: string) => void,
  ) {
    this.queue = new JobQueue(link, call.store);
    this.unpacker = new Unpacker(new Store(link, call.store));
  }

  static async open(
    link: Link,
    call: SweepCall,
    policies: Policies,
    report: (news: string) => void,
  ): Promise<JobTaker> {
    for (const policy of call.policies) policies.find(policy);
    const taker = new JobTaker(link, call, policies, report);
    void taker.takeJobs(await taker.queue.consumer());
    return taker;
  }

  end(): void {
    this.ending.abort();
  }

  /** A job that trouble with the server leaves undone is not acknowledged, and so comes again. */
  private async takeJobs(consumer: Consumer): Promise<void> {
    while (!this.ending.signal.aborted) {
      try {
        const message = await consumer.next({ expires: PULL_MILLISECONDS });
        if (message !== null) await this.do(message);
      } catch {
        await sleep(PULL_MILLISECONDS, null, { ref: false });
      }
    }
  }

  private async do(message: JsMsg): Promise<void> {
    const { link, call } = this;
    const interval = (call.leaseSeconds * 1000) / SIGNS_OF_LIFE_PER_LEASE;
    const keepAlive = setInterval(() => link.nats.isClosed() || message.working(), interval);
    try {
      const outcome = await this.outcomeOf(unpackOrThrow(Parcel, message.data, 'a job'));
      await link.persistently(() => link.nats.request(this.queue.resultSubject, pack(outcome), { timeout: interval }));
      message.ack();
      this.report(`Job ${message.seq} of sweep ${call.name} ${'failure' in outcome ? 'has failed' : 'is done'}.`);
    } finally {
      clearInterval(keepAlive);
    }
  }

  private async outcomeOf(parcel: Parcel): Promise<Outcome> {
    const { signal } = this.ending;
    try {
      const run = await this.unpacker.unpack(parcel, this.policies.find(parcel.header.settings.policy));
      return { id: parcel.id, summary: await runPrepared(run, { signal }) };
    } catch (error) {
      if (signal.aborted || error instanceof ServerUnavailable) throw error;
      return { id: parcel.id, failure: messageOf(error) };
    }
  }
}
