import { parentPort } from 'node:worker_threads';
import { NetworkCache } from '@shuttles/runner';
import { runJob, type Job } from './job.js';
import type { JobAnswer } from './threads.js';

const networks = new NetworkCache();

async function answerTo(job: Job): Promise<JobAnswer> {
  try {
    return { summary: await runJob(job, { networks }) };
  } catch (thrown) {
    const { name, message } = thrown instanceof Error ? thrown : new Error(String(thrown));
    return { failure: { name, message } };
  }
}

parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await answerTo(job)));
