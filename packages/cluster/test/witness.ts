import { connect } from '@nats-io/transport-node';
import { onTestFinished } from 'vitest';

/** Another program on the server. */
export async function clientAt(url: string) {
  const nats = await connect({ servers: url, maxReconnectAttempts: 0 });
  onTestFinished(() => nats.close());
  const ask = async (subject: string, body?: unknown) => {
    const data = typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
    return (await nats.request(subject, data, { timeout: 90_000 })).json();
  };
  return { nats, ask };
}

/** Overhears appends to streams and JetStream's answers, and so knows what was acknowledged without asking Shuttles. */
export async function witnessAt(url: string) {
  const { nats } = await clientAt(url);
  const appends = new Map();
  const answers = new Map();
  nats.subscribe('shuttles.store.*.shuttle.>', {
    callback: (_, message) => void appends.set(message.reply, message.json()),
  });
  nats.subscribe('shuttles.store.*.run.*', {
    callback: (_, message) => void appends.set(message.reply, message.json()),
  });
  nats.subscribe('_INBOX.>', {
    callback(_, message) {
      const text = message.string();
      if (text.includes('"stream":"SHUTTLES_')) answers.set(message.subject, 'error' in JSON.parse(text));
    },
  });
  await nats.flush();
  const entries = (rejected: boolean) =>
    [...appends].flatMap(([inbox, entry]) => (answers.get(inbox) === rejected ? entry : []));
  return { acknowledged: () => entries(false), rejected: () => entries(true), flush: () => nats.flush() };
}
