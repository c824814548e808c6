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
export async function* breathing<Item>(items: Iterable<Item> | AsyncIterable<Item>): AsyncGenerator<Item> {
  let busySince = performance.now();
  for await (const item of items) {
    yield item;
    if (performance.now() - busySince < BUSY_MILLISECONDS) continue;
    await nextTask();
    busySince = performance.now();
  }
}
