import { messageOf } from '../nats/link.js';
import type { RollCall } from '../protocol.js';

/** A worker's part in one run or sweep. */
export interface Engagement {
  end(): void;
}

interface Entry<Work> {
  work: Work | null;
  readonly expiry: NodeJS.Timeout;
}

/** `live` may only be restarting, and loading its map again is slow. */
const LEASES_OF_GRACE = 3;

/** The runs, or the sweeps, that a worker takes part in. Each lasts for as long as its roll is called. */
export class Engagements<Call extends RollCall, Work extends Engagement> {
  private readonly entries = new Map<string, Entry<Work>>();

  constructor(
    private readonly begin: (call: Call) => Promise<Work>,
    private readonly report: (news: string) => void,
  ) {}

  get(id: string): Work | null {
    return this.entries.get(id)?.work ?? null;
  }

  /** Answers with null once ready for the work, or with the reason that it cannot be done. */
  async hear(call: Call, answer: (problem: string | null) => void): Promise<void> {
    const known = this.entries.get(call.id);
    if (known) {
      known.expiry.refresh();
      return known.work ? answer(null) : undefined;
    }
    const expiry = setTimeout(() => this.end(call), call.leaseSeconds * LEASES_OF_GRACE * 1000).unref();
    const entry: Entry<Work> = { work: null, expiry };
    this.entries.set(call.id, entry);
    try {
      const work = await this.begin(call);
      if (this.entries.get(call.id) !== entry) return work.end();
      entry.work = work;
      expiry.refresh();
      this.report(`Joined ${call.work} ${call.name}.`);
      answer(null);
    } catch (error) {
      if (this.entries.get(call.id) === entry) this.end(call);
      answer(messageOf(error));
    }
  }

  endAll(): void {
    for (const { work, expiry } of this.entries.values()) {
      clearTimeout(expiry);
      work?.end();
    }
    this.entries.clear();
  }

  private end(call: Call): void {
    const entry = this.entries.get(call.id);
    clearTimeout(entry?.expiry);
    this.entries.delete(call.id);
    entry?.work?.end();
    if (entry?.work) this.report(`Left ${call.work} ${call.name}, which has ended or fallen silent.`);
  }
}
