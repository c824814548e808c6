import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg } from '@nats-io/transport-node';
import { NetworkCache } from '@shuttles/runner';
import { loadPolicy } from '@shuttles/runner/internal';
import type { Executor, ExecutorOptions, Job } from '@shuttles/sweep';
import { prepareJob } from '@shuttles/sweep/internal';
import { isLeft } from 'fp-ts/lib/Either.js';
import { Link } from '../nats/link.js';
import { unpack } from '../nats/messages.js';
import { newKey } from '../nats/subjects.js';
import type { SweepCall } from '../protocol.js';
import { callFor, Roster, type ClusterOptions } from '../roster.js';
import { discard, Store } from '../streams/store.js';
import { JobEncoder, JobQueue, JobOutcome } from './job-queue.js';

/** Enough that no worker waits for a job, few enough that the first need not wait for the last to be read. */
const QUEUED_PER_WORKER = 3;
const POLL_MILLISECONDS = 20;
const CHECK_MILLISECONDS = 1000;

async function policiesOf(jobs: readonly Job[]): Promise<SweepCall['policies']> {
  const distinct = new Map(jobs.map(({ scenario: { policy } }) => [policy.file ?? policy.name, policy]));
  const loaded = await Promise.all([...distinct.values()].map(loadPolicy));
  return loaded.map(({ policy: { name }, sha256 }) => ({ name, sha256 }));
}

/** Keeps the queue supplied, and takes each job's first result. */
class JobProducer {
  private readonly outstanding = new Map<string, Job>();
  private readonly failed = new AbortController();
  private readonly stopped: AbortSignal;

  constructor(
    private readonly link: Link,
    private readonly queue: JobQueue,
    private readonly roster: Roster,
    private readonly options: ExecutorOptions,
  ) {
    this.stopped = AbortSignal.any([this.failed.signal, ...(options.signal ? [options.signal] : [])]);
  }

  async carryOut(jobs: readonly Job[], encoder: JobEncoder): Promise<void> {
    const results = this.link.listen(this.queue.resultSubject, (message) => this.take(message));
    const networks = new NetworkCache();
    try {
      for (const job of jobs) {
        await this.waitUntil(() => this.outstanding.size < QUEUED_PER_WORKER * this.roster.size);
        const message = await encoder.encode(job.id, await prepareJob(job, { networks }));
        this.outstanding.set(job.id, job);
        await this.queue.add(message);
      }
      await this.waitUntil(() => this.outstanding.size === 0);
    } finally {
      results.unsubscribe();
    }
  }

  private async waitUntil(condition: () => boolean): Promise<void> {
    for (let waited = POLL_MILLISECONDS; !this.stopped.aborted && !condition(); waited += POLL_MILLISECONDS) {
      await this.roster.waitForWorkers(1, this.stopped);
      // Workers may answer the roll while JetStream hands out nothing.
      if (waited % CHECK_MILLISECONDS === 0) await this.queue.consumer();
      await sleep(POLL_MILLISECONDS);
    }
    this.stopped.throwIfAborted();
  }

  private take({ data, reply }: Msg): void {
    const outcome = unpack(JobOutcome, data);
    if (isLeft(outcome)) return;
    const job = this.outstanding.get(outcome.right.id);
    try {
      if (job !== undefined) {
        if ('failure' in outcome.right) throw new Error(`the run with ${job.label}: ${outcome.right.failure}`);
        if ('givenUp' in outcome.right) this.giveUp(job, outcome.right.givenUp);
        else this.options.onResult(job, outcome.right.summary);
        this.outstanding.delete(job.id);
      }
      this.link.tell(reply, {});
    } catch (error) {
      this.failed.abort(error);
    }
  }

  private giveUp(job: Job, reason: string): void {
    if (this.options.onGiveUp === undefined) throw new Error(`the run with ${job.label}: ${reason}`);
    this.options.onGiveUp(job, reason);
  }
}

/** An executor for `runSweep` that has workers do the jobs. They need none of the scenario's files but a policy's. */
export const onWorkers =
  (options: ClusterOptions): Executor =>
  async (jobs, executorOptions) => {
    const { replicas, onNews = () => {} } = options;
    const id = newKey();
    const call = { ...callFor(id, id, options), work: 'sweep', policies: await policiesOf(jobs) } as const;
    const link = await Link.open(options.nats);
    const [store, queue] = [new Store(link, id), new JobQueue(link, id)];
    let roster: Roster | undefined;
    try {
      await store.create(replicas, 'inputs of a sweep');
      await queue.create(call.leaseSeconds, replicas);
      roster = new Roster(link, call, onNews);
      await new JobProducer(link, queue, roster, executorOptions).carryOut(jobs, new JobEncoder(store));
    } finally {
      roster?.close();
      await Promise.all([discard(queue, onNews), discard(store, onNews)]);
      await link.close();
    }
  };
