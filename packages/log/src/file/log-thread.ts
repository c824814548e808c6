// The entry point of the threads that second-core.ts starts.
import { workerData } from 'node:worker_threads';
import { expectedHash } from '../chain.js';
import { lineDecoder } from '../events.js';
import { lineBatchesOf } from '../lines.js';
import { openBytes } from './byte-file.js';
import type { Packed } from './packed-json.js';
import { hashLines, sha256, type ThreadJob } from './second-core.js';

/** It just stops at a fault. The reader finds that fault itself, and reports it. */
function check({ counter, file, stamp, hashes }: Extract<ThreadJob, { job: 'check' }>): void {
  const log = openBytes(file);
  if (log.stamp !== stamp) return;
  const decode = lineDecoder(file);
  let [seq, head] = [0, ''];
  for (const { lines } of lineBatchesOf(log)) {
    for (const line of lines) {
      const event = decode(line, ++seq);
      if (event.seq !== seq || (hashes && event.hash !== expectedHash(line, head, sha256))) return;
      head = event.hash;
    }
    Atomics.store(counter, 0, seq);
  }
}

function hashOnRequest({ counter, port }: Extract<ThreadJob, { job: 'hash' }>): void {
  port.on('message', ([batch, previous]: [Packed, string]) => {
    const hashed = hashLines(batch, previous);
    port.postMessage(hashed, [hashed.bytes.buffer]);
    Atomics.add(counter, 0, 1);
    Atomics.notify(counter, 0);
  });
  Atomics.store(counter, 0, 1);
}

const job = workerData as ThreadJob;
if (job.job === 'check') check(job);
else hashOnRequest(job);
