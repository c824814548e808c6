import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, JsMsg } from '@nats-io/jetstream';
import { errors } from '@nats-io/transport-node';
import type { Policy, Settings } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import { runPrepared } from '@shuttles/runner';
import { ServerUnavailable, type Link } from '../nats/link.js';
import { pack, unpackOrThrow } from '../nats/messages.js';
import { pingSubject } from '../nats/subjects.js';
import type { SweepCall } from '../protocol.js';
import { isMissingStream, Store } from '../streams/store.js';
import { JobDecoder, JobMessage, JobQueue, type JobOutcome } from '../sweep/job-queue.js';
import type { Assignment } from './assignments.js';

export type FindPolicy = (policy: Pick<Settings['policy'], 'name' | 'sha256'>) => Policy;

export interface JobWorker {
  readonly id: string;
  readonly findPolicy: FindPolicy;
  report(news: string): void;
  reportTrouble(trouble: string): void;
}

const PULL_MILLISECONDS = 1000;
const PING_MILLISECONDS = 1000;
const SIGNS_OF_LIFE_PER_LEASE = 4;
const MOST_TRIES = 3;
const GIVEN_UP = `it was given up after ${MOST_TRIES} tries, in each of which its worker died. It may need more memory.`;

// A count of deliveries cannot tell a job that kills from one whose worker was stopped, or is only slow. So the store
// holds who began each delivery, and whether they handed it back.
const begunKey = (job: number, delivery: number): string => `begun.${job}.${delivery}`;
const returnedKey = (job: number, delivery: number): string => `returned.${job}.${delivery}`;

/** Does one sweep's jobs, one at a time. A run pauses often enough for the worker to answer the roll. */
export class JobConsumer implements Assignment {
  private readonly ending = new AbortController();
  private readonly queue: JobQueue;
  private readonly store: Store;
  private readonly decoder: JobDecoder;
  private jobUnderWay: Promise<unknown> | undefined;

  private constructor(
    private readonly link: Link,
    private readonly call: SweepCall,
    private readonly worker: JobWorker,
  ) {
    this.queue = new JobQueue(link, call.store);
    this.store = new Store(link, call.store);
    this.decoder = new JobDecoder(this.store);
  }

  static async open(link: Link, call: SweepCall, worker: JobWorker): Promise<JobConsumer> {
    for (const policy of call.policies) worker.findPolicy(policy);
    const jobs = new JobConsumer(link, call, worker);
    void jobs.takeJobs(await jobs.queue.consumer());
    return jobs;
  }

  async end(): Promise<void> {
    this.ending.abort();
    await this.jobUnderWay?.catch(() => {});
  }

  /** A job that trouble with the server leaves undone is not acknowledged, and so comes again. */
  private async takeJobs(consumer: Consumer): Promise<void> {
    const { signal } = this.ending;
    while (!signal.aborted) {
      try {
        const message = await consumer.next({ expires: PULL_MILLISECONDS });
        if (message !== null && !signal.aborted) await (this.jobUnderWay = this.do(message));
      } catch (error) {
        await sleep(PULL_MILLISECONDS, null, { ref: false });
        const sweepIsOver = signal.aborted || (await this.queue.consumer().then(() => false, isMissingStream));
        if (sweepIsOver) return;
        this.worker.reportTrouble(`Trouble with the jobs of sweep ${this.call.name}: ${messageOf(error)}`);
      }
    }
  }

  private async do(message: JsMsg): Promise<void> {
    const { link, call } = this;
    const interval = (call.leaseSeconds * 1000) / SIGNS_OF_LIFE_PER_LEASE;
    const keepAlive = setInterval(() => link.nats.isClosed() || message.working(), interval);
    try {
      const outcome = await this.outcomeOf(message);
      await link.retrying(() => link.nats.request(this.queue.resultSubject, pack(outcome), { timeout: interval }));
      message.ack();
      const ending =
        'failure' in outcome
          ? `has failed: ${outcome.failure}`
          : 'givenUp' in outcome
            ? `is left: ${GIVEN_UP}`
            : 'is done.';
      this.worker.report(`Job ${message.seq} of sweep ${call.name} ${ending}`);
    } catch (error) {
      // The first trouble is the one to report.
      await this.store.put(returnedKey(message.seq, message.info.deliveryCount), pack(null)).catch(() => {});
      throw error;
    } finally {
      clearInterval(keepAlive);
    }
  }

  private async outcomeOf(message: JsMsg): Promise<JobOutcome> {
    const { signal } = this.ending;
    // From the header, so that even a job that cannot be read is answered.
    const id = message.headers?.get('Nats-Msg-Id') ?? '';
    if (await this.hasKilledTooOften(message)) return { id, givenUp: GIVEN_UP };
    await this.store.put(begunKey(message.seq, message.info.deliveryCount), Buffer.from(this.worker.id));
    try {
      const job = unpackOrThrow(JobMessage, message.data, 'the job');
      const run = await this.decoder.decode(job, this.worker.findPolicy(job.header.settings.policy));
      return { id, summary: await runPrepared(run, { signal }) };
    } catch (error) {
      if (signal.aborted || error instanceof ServerUnavailable) throw error;
      return { id, failure: messageOf(error) };
    }
  }

  private async hasKilledTooOften({ seq, info: { deliveryCount } }: JsMsg): Promise<boolean> {
    if (deliveryCount <= MOST_TRIES) return false;
    let deaths = 0;
    for (let delivery = 1; delivery < deliveryCount && deaths < MOST_TRIES; delivery++) {
      const worker = await this.store.get(begunKey(seq, delivery));
      if (worker === null || (await this.store.get(returnedKey(seq, delivery)))) continue;
      if (await this.isGone(Buffer.from(worker).toString())) deaths += 1;
    }
    return deaths >= MOST_TRIES;
  }

  /** A busy worker is silent, but the server knows that it still listens. */
  private isGone(worker: string): Promise<boolean> {
    return this.link.nats.request(pingSubject(worker), undefined, { timeout: PING_MILLISECONDS }).then(
      () => false,
      (error: unknown) => error instanceof errors.RequestError && error.isNoResponders(),
    );
  }
}
