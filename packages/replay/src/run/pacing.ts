import type { RunEvent } from '@shuttles/core';

/** setTimeout cannot wait longer than about 24 days. */
const LONGEST_SLEEP = 2 ** 31 - 1;

function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, Math.min(milliseconds, LONGEST_SLEEP));
    signal?.addEventListener('abort', wake);
  });
}

/** Holds each event back until it is due, at `speed` seconds of the run to a real second. The first is due at once. */
export async function* paced<Event extends RunEvent>(
  batches: AsyncIterable<Event[]>,
  speed: number,
  signal?: AbortSignal,
): AsyncGenerator<Event[]> {
  if (!(speed > 0)) throw new RangeError(`A stream's speed must be above 0, not ${speed}. A Player can run backwards.`);
  let start: { time: number; now: number } | undefined;
  for await (const batch of batches) {
    let sent = 0;
    for (const [position, { time }] of batch.entries()) {
      start ??= { time, now: performance.now() };
      const due = start.now + ((time - start.time) * 1000) / speed;
      if (due <= performance.now()) continue;
      if (position > sent) yield batch.slice(sent, position);
      sent = position;
      if (!signal?.aborted) await sleep(Math.max(0, due - performance.now()), signal);
      if (signal?.aborted) return;
    }
    yield batch.slice(sent);
  }
}

const BUSY_MILLISECONDS = 30;

/** A message gets through at once, where a timer is delayed, above all in a hidden tab. */
const nextTask = (): Promise<void> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    const done = (): void => {
      port1.close();
      resolve();
    };
    port1.addEventListener('message', done);
    port1.start();
    port2.postMessage(null);
  });

/** Passes items on, and now and then lets the page paint or the process hear a signal. */
export async function* timeSliced<Item>(items: Iterable<Item> | AsyncIterable<Item>): AsyncGenerator<Item> {
  let busySince = performance.now();
  for await (const item of items) {
    yield item;
    if (performance.now() - busySince < BUSY_MILLISECONDS) continue;
    await nextTask();
    busySince = performance.now();
  }
}
