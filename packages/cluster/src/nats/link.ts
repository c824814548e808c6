import { setTimeout as sleep } from 'node:timers/promises';
import {
  jetstream,
  JetStreamApiError,
  jetstreamManager,
  type JetStreamClient,
  type JetStreamManager,
} from '@nats-io/jetstream';
import { connect, errors, type Msg, type NatsConnection, type Subscription } from '@nats-io/transport-node';
import { messageOf } from '@shuttles/core/internal';
import { pack } from './messages.js';
import { connectionOptions, type Environment } from './settings.js';
import { isOurs } from './subjects.js';

export interface NatsOptions {
  /** `nats://HOST:PORT` or `tls://HOST:PORT`, with commas between several. */
  readonly url: string;
  /** How long to do without a server, or without a worker, before giving up. 30 by default. */
  readonly waitSeconds?: number | undefined;
  /** Where NATS_CREDS and the like are read. By default, this process's environment. */
  readonly environment?: Environment | undefined;
}

const CONNECT_MILLISECONDS = 5000;
const REQUEST_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 200;
/** A process that was paused finds its time used up, through no fault of the server. */
const FEWEST_TRIES = 3;

/** Whether the same request may well succeed later, as it does once a cluster has a leader again. */
function isTransient(error: unknown): boolean {
  if (error instanceof JetStreamApiError) return error.status === 503;
  if (error instanceof Error && error.name === 'JetStreamNotEnabled') return true;
  if (error instanceof errors.RequestError) return !(error.cause instanceof errors.PermissionViolationError);
  return error instanceof errors.TimeoutError;
}

/** Being forbidden to answer at some caller's inbox is that caller's trouble. */
const isFatal = (error: Error): boolean =>
  error instanceof errors.PermissionViolationError && (error.operation === 'subscription' || isOurs(error.subject));

/** The server could not be used. Unlike a fault in the work itself, it may not befall another process. */
export class ServerUnavailable extends Error {}

/** A server that wants a client's certificate and gets none just falls silent, hence `usesTls`. */
function refusal(address: string, error: unknown, usesTls = false): Error {
  const reason = error instanceof errors.TimeoutError ? 'it does not answer' : messageOf(error) || 'it hung up';
  const remedy =
    error instanceof errors.AuthorizationError || /nkey|creds|credentials/i.test(reason)
      ? 'Check NATS_CREDS, NATS_NKEY, NATS_TOKEN, or NATS_USER and NATS_PASSWORD.'
      : /tls|ssl|cert/i.test(reason) || (usesTls && !/refused/.test(reason))
        ? 'Check that the server uses TLS, and check NATS_CA, NATS_CERT and NATS_KEY.'
        : 'Check the address, or start a server with: nats-server -js';
  return new ServerUnavailable(`cannot connect to NATS at ${address}: ${reason}.\n${remedy}`);
}

/** A connection to NATS that rides out a server's restart or a change of leader, but not for ever. */
export class Link {
  readonly jetStream: JetStreamClient;
  private readonly ending = new AbortController();
  /** Aborted, with the reason, once the connection is gone for good. */
  readonly lost: AbortSignal = this.ending.signal;

  private constructor(
    readonly nats: NatsConnection,
    readonly manager: JetStreamManager,
    readonly address: string,
    readonly waitSeconds: number,
    private readonly report: (news: string) => void,
  ) {
    this.jetStream = jetstream(nats, { timeout: REQUEST_MILLISECONDS });
    void this.watch();
  }

  static async open(
    { url, waitSeconds = 30, environment = process.env }: NatsOptions,
    report: (news: string) => void = () => {},
  ): Promise<Link> {
    const options = connectionOptions(url, environment);
    const address = options.servers.join(', ');
    const nats = await connect({
      ...options,
      name: 'shuttles',
      timeout: Math.max(REQUEST_MILLISECONDS, Math.min(CONNECT_MILLISECONDS, waitSeconds * 1000)),
      maxReconnectAttempts: -1,
      reconnectTimeWait: RETRY_MILLISECONDS,
      pingInterval: 5000,
      noAsyncTraces: true,
    }).catch((error: unknown) => Promise.reject(refusal(address, error, Boolean(options.tls))));
    if (!nats.info?.jetstream) {
      await nats.close();
      throw new ServerUnavailable(`NATS at ${address} runs without JetStream.\nStart it with: nats-server -js`);
    }
    const manager = await jetstreamManager(nats, { checkAPI: false, timeout: REQUEST_MILLISECONDS });
    return new Link(nats, manager, address, waitSeconds, report);
  }

  /** Makes a JetStream request until it is answered. It may take effect more than once. */
  async retrying<Result>(request: () => Promise<Result>): Promise<Result> {
    const deadline = performance.now() + this.waitSeconds * 1000;
    for (let tries = 1; ; tries++) {
      try {
        return await request();
      } catch (error) {
        this.lost.throwIfAborted();
        if (!isTransient(error)) throw error;
        if (tries >= FEWEST_TRIES && performance.now() > deadline) throw this.silence('JetStream');
        await sleep(RETRY_MILLISECONDS);
      }
    }
  }

  /** Sends what is still to be sent, if the server takes it soon. */
  async close(): Promise<void> {
    this.ending.abort(new ServerUnavailable('the connection to NATS is closed.'));
    if (this.nats.isClosed()) return;
    await Promise.race([this.nats.flush().catch(() => {}), sleep(REQUEST_MILLISECONDS, null, { ref: false })]);
    await this.nats.close();
  }

  /** Fails every request, under way or to come, with this reason. */
  abandon(reason: unknown): void {
    this.ending.abort(reason);
    void this.nats.close();
  }

  /** Sends an answer or a notice, of a kind that may go missing without harm. */
  tell(subject: string | undefined, content: unknown, reply?: string): void {
    if (subject && !this.nats.isClosed()) this.nats.publish(subject, pack(content), reply ? { reply } : {});
  }

  listen(subject: string, hear: (message: Msg) => void): Subscription {
    return this.nats.subscribe(subject, { callback: (error, message) => (error ? undefined : hear(message)) });
  }

  private silence(who: string): Error {
    return new ServerUnavailable(
      `${who} at ${this.address} has not answered for ${this.waitSeconds} s.\n` +
        'Check the server, then give the same command again.',
    );
  }

  private async watch(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    for await (const status of this.nats.status()) {
      if (status.type === 'disconnect') {
        if (timer === undefined) this.report(`The connection to NATS at ${this.address} is lost. Trying again.`);
        timer ??= setTimeout(() => this.abandon(this.silence('NATS')), this.waitSeconds * 1000);
      } else if (status.type === 'reconnect') {
        clearTimeout(timer);
        timer = undefined;
        this.report(`The connection to NATS at ${this.address} is back.`);
      } else if (status.type === 'error' && isFatal(status.error)) {
        const remedy = 'Allow this user shuttles.>, $JS.> and _INBOX.>';
        this.abandon(new ServerUnavailable(`NATS at ${this.address}: ${status.error.message}.\n${remedy}`));
      } else if (status.type === 'error') {
        this.report(`NATS at ${this.address}: ${status.error.message}.`);
      }
    }
    clearTimeout(timer);
    this.ending.abort(refusal(this.address, (await this.nats.closed()) ?? ''));
  }
}
