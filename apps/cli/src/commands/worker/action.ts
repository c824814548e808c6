import { runWorker } from '@shuttles/cluster';
import { failAndExit } from '../../terminal/nats-exit.js';
import { inform } from '../../terminal/output.js';
import { whileRecording } from '../../terminal/recording.js';
import type { WorkerFlags } from './define.js';

export async function worker({ nats: url, policy: policyFiles, wait: waitSeconds }: WorkerFlags): Promise<void> {
  await whileRecording(({ signal }) =>
    runWorker({ nats: { url, waitSeconds }, policyFiles, signal, onNews: inform }),
  ).catch(failAndExit);
}
