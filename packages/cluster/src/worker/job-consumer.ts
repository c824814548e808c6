import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, JsMsg } from '@nats-io/jetstream';
import type { Policy, Settings } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import { runPrepared } from '@shuttles/runner';
import { ServerUnavailable, type Link } from '../nats/link.js';
import { pack, unpackOrThrow } from '../nats/messages.js';
import type { SweepCall } from '../protocol.js';
import { Store } from '../streams/store.js';
import { JobDecoder, JobMessage, JobQueue, type Outcome } from '../sweep/job-queue.js';
import type { Assignment } from './assignments.js';

export type FindPolicy = (policy: Pick<Settings['policy'], 'name' | 'sha256'>) => Policy;

const PULL_MILLISECONDS = 1000;
const SIGNS_OF_LIFE_PER_LEASE = 4;

/** Does one sweep's jobs, one at a time. A run pauses often enough for the worker to answer the roll. */
export class JobConsumer implements Assignment {
  private readonly ending = new AbortController();
  private readonly queue: JobQueue;
  private readonly decoder: JobDecoder;

  private constructor(
    private readonly link: Link,
    private readonly call: SweepCall,
    private readonly findPolicy: FindPolicy,
    private readonly report: (news: string) => void,
  ) {
    this.queue = new JobQueue(link, call.store);
    this.decoder = new JobDecoder(new Store(link, call.store));
  }

  static async open(
    link: Link,
    call: SweepCall,
    findPolicy: FindPolicy,
    report: (news: string) => void,
  ): Promise<JobConsumer> {
    for (const policy of call.policies) findPolicy(policy);
    const jobs = new JobConsumer(link, call, findPolicy, report);
    void jobs.takeJobs(await jobs.queue.consumer());
    return jobs;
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
      const outcome = await this.outcomeOf(unpackOrThrow(JobMessage, message.data, 'a job'));
      await link.retrying(() => link.nats.request(this.queue.resultSubject, pack(outcome), { timeout: interval }));
      message.ack();
      this.report(`Job ${message.seq} of sweep ${call.name} ${'failure' in outcome ? 'has failed' : 'is done'}.`);
    } finally {
      clearInterval(keepAlive);
    }
  }

  private async outcomeOf(job: JobMessage): Promise<Outcome> {
    const { signal } = this.ending;
    try {
      const run = await this.decoder.decode(job, this.findPolicy(job.header.settings.policy));
      return { id: job.id, summary: await runPrepared(run, { signal }) };
    } catch (error) {
      if (signal.aborted || error instanceof ServerUnavailable) throw error;
      return { id: job.id, failure: messageOf(error) };
    }
  }
}
