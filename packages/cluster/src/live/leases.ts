import type { ShuttleId } from '@shuttles/core';
import type { Lease } from '../streams/lease.js';

/** Which worker holds which shuttle. */
export class Leases {
  private readonly granted = new Map<ShuttleId, Lease>();
  private epoch = 0;

  constructor(
    private readonly term: number,
    private readonly fleet: readonly ShuttleId[],
  ) {}

  of(shuttle: ShuttleId): Lease | undefined {
    return this.granted.get(shuttle);
  }

  heldBy(worker: string): { shuttle: ShuttleId; lease: Lease }[] {
    return [...this.granted].flatMap(([shuttle, lease]) => (lease.holder === worker ? { shuttle, lease } : []));
  }

  /** Shares the fleet evenly. Workers keep what they can, since a shuttle that moves must be rebuilt. */
  shareAmong(workers: readonly string[]): void {
    const share = Math.floor(this.fleet.length / workers.length);
    const holdings = workers
      .map((holder) => ({ holder, shuttles: this.heldBy(holder).map(({ shuttle }) => shuttle) }))
      .sort((one, other) => other.shuttles.length - one.shuttles.length)
      .map(({ holder, shuttles }, rank) => {
        const due = share + (rank < this.fleet.length % workers.length ? 1 : 0);
        return { holder, due, kept: shuttles.slice(0, due) };
      });
    const staying = new Set(holdings.flatMap(({ kept }) => kept));
    const free = this.fleet.filter((shuttle) => !staying.has(shuttle));
    for (const shuttle of free) this.granted.delete(shuttle);
    for (const { holder, due, kept } of holdings) {
      const lease = { term: this.term, epoch: ++this.epoch, holder };
      for (const shuttle of free.splice(0, due - kept.length)) this.granted.set(shuttle, lease);
    }
  }
}
