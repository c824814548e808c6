import { messageOf } from '@shuttles/core/internal';
import type { RollCall } from '../protocol.js';

/** A worker's part in one run or sweep. */
export interface Assignment {
  end(): void | Promise<void>;
}

interface LeasedWork<Work> {
  work: Work | null;
  /** Counted, not timed, so that the worker's own slow work does not end the assignment. */
  silentLeases: number;
  readonly timer: NodeJS.Timeout;
}

/** The server may only be changing its leader, and loading a map again is slow. */
const LEASES_OF_GRACE = 3;

/** The runs, or the sweeps, that a worker takes part in. Each lasts for as long as its roll is called. */
export class Assignments<Call extends RollCall, Work extends Assignment> {
  private readonly entries = new Map<string, LeasedWork<Work>>();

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
      known.silentLeases = 0;
      return known.work ? answer(null) : undefined;
    }
    const timer = setInterval(() => {
      if (++entry.silentLeases > LEASES_OF_GRACE) this.end(call);
    }, call.leaseSeconds * 1000).unref();
    const entry: LeasedWork<Work> = { work: null, silentLeases: 0, timer };
    this.entries.set(call.id, entry);
    try {
      const work = await this.begin(call);
      if (this.entries.get(call.id) !== entry) return work.end();
      entry.work = work;
      this.report(`Joined ${call.work} ${call.name}.`);
      answer(null);
    } catch (error) {
      if (this.entries.get(call.id) === entry) this.end(call);
      answer(messageOf(error));
    }
  }

  async endAll(): Promise<void> {
    const entries = [...this.entries.values()];
    this.entries.clear();
    for (const { timer } of entries) clearInterval(timer);
    await Promise.all(entries.map(({ work }) => work?.end()));
  }

  private end(call: Call): void {
    const entry = this.entries.get(call.id);
    clearInterval(entry?.timer);
    this.entries.delete(call.id);
    void entry?.work?.end();
    if (entry?.work) this.report(`Left ${call.work} ${call.name}, which has ended or fallen silent.`);
  }
}
