import { parentPort, workerData } from 'node:worker_threads';
import type { Run } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { answer, toFrames } from '@shuttles/viewer/queries';
import type { Subscription } from 'rxjs';
import type { ThreadOrder, ThreadReply } from './served-runs.js';

// The entry of a thread that answers queries beside the server's own. It opens the runs for itself.

const folders = workerData as readonly string[];
const opened = new Map<number, Run>();
const answering = new Map<number, Subscription>();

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
    parentPort?.postMessage({ id, frame } satisfies ThreadReply, frame ? [frame.buffer] : []);
  answering.set(id, toFrames(answer(query, runAt)).subscribe({ next: reply, complete: reply }));
});
