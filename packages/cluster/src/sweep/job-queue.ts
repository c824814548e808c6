import { AckPolicy, RetentionPolicy, type Consumer } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import type { Link } from '../nats/link.js';
import { pack } from '../nats/wire.js';
import { deleteStream, ensureStream } from '../streams/store.js';
import type { Parcel } from './parcel.js';

const CONSUMER = 'workers';

/** A JetStream work queue. A job that is neither acknowledged nor kept alive within a lease goes to another worker. */
export class JobQueue {
  readonly stream: string;
  /** Where `sweep` takes results. A worker acknowledges a job only once its result is taken. */
  readonly resultSubject: string;
  private readonly jobSubject: string;

  constructor(
    private readonly link: Link,
    id: string,
  ) {
    this.stream = `SHUTTLES_${id}_JOBS`;
    this.jobSubject = `shuttles.sweep.${id}.job`;
    this.resultSubject = `shuttles.sweep.${id}.result`;
  }

  async create(leaseSeconds: number, replicas: number | undefined): Promise<void> {
    const { link, stream } = this;
    await ensureStream(
      link,
      { name: stream, subjects: [this.jobSubject], retention: RetentionPolicy.Workqueue },
      replicas,
    );
    const consumer = {
      durable_name: CONSUMER,
      ack_policy: AckPolicy.Explicit,
      ack_wait: nanos(Math.round(leaseSeconds * 1000)),
      max_ack_pending: -1,
    };
    await link.persistently(() => link.manager.consumers.add(stream, consumer));
  }

  async add(parcel: Parcel): Promise<void> {
    await this.link.persistently(() =>
      this.link.jetStream.publish(this.jobSubject, pack(parcel), { msgID: parcel.id }),
    );
  }

  /** Throws if the queue is gone, or JetStream stays silent. */
  consumer(): Promise<Consumer> {
    return this.link.persistently(() => this.link.jetStream.consumers.get(this.stream, CONSUMER));
  }

  delete(): Promise<void> {
    return deleteStream(this.link, this.stream);
  }
}
