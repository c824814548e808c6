import { parentPort, workerData } from 'node:worker_threads';
import type { Run } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { answer, toFrames } from '@shuttles/viewer/queries';
import type { Subscription } from 'rxjs';
import { decidingQueries } from './deciding.js';
import type { ThreadOrder, ThreadReply, ThreadSetup } from './served-runs.js';

// The entry of a thread that answers queries beside the server's own. It opens the runs for itself.

const { folders, policyFile, forkId } = workerData as ThreadSetup;
const opened = new Map<number, Run>();
const answering = new Map<number, Subscription>();
const deciding = decidingQueries(policyFile, (fork) => (opened.set(forkId, fork), forkId));

function runAt(id: number): Run | undefined {
  const folder = folders[id];
  // The server has given the warnings already.
  if (!opened.has(id) && folder !== undefined) opened.set(id, openRun(folder, { onWarning: () => undefined }));
  return opened.get(id);
}

parentPort?.on('message', ({ id, query }: ThreadOrder) => {
  if (query === undefined) {
    answering.get(id)?.unsubscribe();
    return void answering.delete(id);
  }
  const reply = (frame?: Uint8Array<ArrayBuffer>): void =>
    parentPort?.postMessage(
      { id, frame, holdsFork: opened.has(forkId) } satisfies ThreadReply,
      frame ? [frame.buffer] : [],
    );
  answering.set(id, toFrames(answer(query, runAt, deciding)).subscribe({ next: reply, complete: reply }));
});
