import type { NodeIndex, PassengerId, RideRequest } from '@shuttles/core';
import type { NodeFinder } from '@shuttles/roads';

export const NOBODY: readonly RideRequest[] = [];

const comesAfter = (one: RideRequest, other: RideRequest): boolean =>
  (one.appears - other.appears || one.row - other.row) > 0;

/** Who can be seen from each node. An index over the state, rebuilt from it when a run is taken up again. */
export class Sight {
  private readonly seenFrom: (RideRequest[] | undefined)[];
  private readonly nodesOf = new Map<PassengerId, NodeIndex[]>();

  constructor(
    private readonly finder: NodeFinder,
    private readonly radius: number,
    nodeCount: number,
  ) {
    this.seenFrom = new Array<RideRequest[] | undefined>(nodeCount).fill(undefined);
  }

  /** In order of appearance, then of the file. */
  from(node: NodeIndex): readonly RideRequest[] {
    return this.seenFrom[node] ?? NOBODY;
  }

  /** Returns the nodes from which they have just come into sight. */
  show(request: RideRequest): readonly NodeIndex[] {
    if (this.nodesOf.has(request.passenger)) return [];
    const near = this.finder.within(request.x, request.y, this.radius);
    const nodes = near.includes(request.origin) ? near : [...near, request.origin];
    this.nodesOf.set(request.passenger, nodes);
    for (const node of nodes) {
      const waiting = (this.seenFrom[node] ??= []);
      let place = waiting.push(request) - 1;
      for (; place > 0 && comesAfter(waiting[place - 1] as RideRequest, request); place--)
        waiting[place] = waiting[place - 1] as RideRequest;
      waiting[place] = request;
    }
    return nodes;
  }

  hide(passenger: PassengerId): void {
    for (const node of this.nodesOf.get(passenger) ?? []) {
      const waiting = this.seenFrom[node] ?? [];
      const place = waiting.findIndex((request) => request.passenger === passenger);
      waiting.splice(place, 1);
      // Every passing shuttle looks here, and an empty list would cost it one more read from memory.
      if (waiting.length === 0) this.seenFrom[node] = undefined;
    }
    this.nodesOf.delete(passenger);
  }
}
