import { nodeIndex, RoadMap, type Policy, type Rules, type ShuttleId } from '@shuttles/core';
import { Hail, positionAt } from '@shuttles/core/internal';
import { createRoads } from '@shuttles/roads';
import { unpackOrThrow } from '../nats/wire.js';
import type { DecideOrder, HoldOrder, OfferOrder, Reply, RunCall } from '../protocol.js';
import { getBlob } from '../streams/blobs.js';
import { inBatches } from '../streams/in-batches.js';
import { isLater, isSame, type Lease } from '../streams/lease.js';
import type { Store } from '../streams/store.js';
import type { Engagement } from './engagements.js';
import { fenced, HeldShuttle } from './held-shuttle.js';

/** The shuttles that one worker holds in one run. */
export class Garage implements Engagement {
  private held = new Map<ShuttleId, HeldShuttle>();

  constructor(
    private readonly store: Store,
    private readonly rules: Rules,
  ) {}

  static async open(store: Store, { map, header: { settings } }: RunCall, policy: Policy): Promise<Garage> {
    const roads = createRoads(unpackOrThrow(RoadMap, await getBlob(store, map), 'the map'));
    // The first route may be slow to prepare, and is better paid for before there is a lease to lose.
    roads.metres(nodeIndex(0), nodeIndex(roads.nodeCount - 1));
    return new Garage(store, { roads, settings, policy });
  }

  end(): void {
    this.held.clear();
  }

  get size(): number {
    return this.held.size;
  }

  /** Lets go of all others, and rebuilds the new ones ahead of their first order. */
  async hold({ leases }: HoldOrder): Promise<void> {
    this.held = new Map(leases.map(({ shuttle, lease }) => [shuttle, this.under(shuttle, lease)]));
    await inBatches([...this.held], async ([id, shuttle]) => {
      if (this.held.get(id) === shuttle) await shuttle.takeUp();
    });
  }

  async decide(order: DecideOrder): Promise<Reply> {
    return { type: 'decided', events: await this.under(order.shuttle, order.lease).decide(this.rules, order) };
  }

  /** Each shuttle answers from its own state. An offer binds nobody, so nothing is appended. */
  async offer({ now, request, candidates }: OfferOrder): Promise<Reply> {
    const { roads, settings, policy } = this.rules;
    const asked = await Promise.all(
      candidates.map(async ({ shuttle, lease, version, number }) => ({
        shuttle: await this.under(shuttle, lease).stateAt(version),
        number,
      })),
    );
    const hail = new Hail(request.passenger);
    const answers = asked.map(({ shuttle, number }) => {
      const situation = { shuttle, now, position: positionAt(shuttle, now, roads), roads, settings };
      const answer = policy.offer?.(situation, request, hail.scoreToBeat) ?? null;
      hail.hear(shuttle.id, number, answer);
      return answer;
    });
    return { type: 'offered', answers };
  }

  private under(id: ShuttleId, lease: Lease): HeldShuttle {
    const known = this.held.get(id);
    if (known && isSame(known.lease, lease)) return known;
    if (known && isLater(known.lease, lease)) throw fenced(id);
    const shuttle = new HeldShuttle(this.store, id, lease);
    this.held.set(id, shuttle);
    return shuttle;
  }
}
