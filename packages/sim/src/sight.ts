import type { NodeIndex, PassengerId, RideRequest } from '@shuttles/core';
import type { NodeFinder } from '@shuttles/roads';

export const NOBODY: readonly RideRequest[] = [];

/** The clock rounds to this. */
const TICK = 0.001;

const comesAfter = (one: RideRequest, other: RideRequest): boolean =>
  (one.appears - other.appears || one.row - other.row) > 0;

/** Who can be seen from each node. An index over the state, rebuilt from it when a run is taken up again. */
export class Sight {
  private readonly seenFrom: (RideRequest[] | undefined)[];
  private readonly shown = new Map<PassengerId, { request: RideRequest; nodes: NodeIndex[] }>();

  constructor(
    private readonly finder: NodeFinder,
    private readonly radius: number,
    nodeCount: number,
    /** When each passenger appears, latest first; null if that is not known. */
    private readonly appearances: number[] | null,
  ) {
    this.seenFrom = new Array<RideRequest[] | undefined>(nodeCount).fill(undefined);
  }

  /** In order of appearance, then of the file. */
  from(node: NodeIndex): readonly RideRequest[] {
    return this.seenFrom[node] ?? NOBODY;
  }

  /** Nobody comes into sight from now until this time. */
  unchangedUntil(now: number): number {
    const { appearances } = this;
    if (appearances === null) return now;
    while (appearances.length > 0 && appearances[appearances.length - 1]! + TICK < now) appearances.pop();
    return appearances.length > 0 ? appearances[appearances.length - 1]! - TICK : Infinity;
  }

  /** Returns the nodes from which they have just come into sight. */
  show(request: RideRequest): readonly NodeIndex[] {
    if (this.shown.has(request.passenger)) return [];
    const near = this.finder.within(request.x, request.y, this.radius);
    const nodes = near.includes(request.origin) ? near : [...near, request.origin];
    this.shown.set(request.passenger, { request, nodes });
    for (const node of nodes) {
      const waiting = this.seenFrom[node];
      if (waiting === undefined) {
        this.seenFrom[node] = [request];
        continue;
      }
      let place = waiting.push(request) - 1;
      for (; place > 0 && comesAfter(waiting[place - 1] as RideRequest, request); place--)
        waiting[place] = waiting[place - 1] as RideRequest;
      waiting[place] = request;
    }
    return nodes;
  }

  hide(passenger: PassengerId): void {
    const shown = this.shown.get(passenger);
    if (shown === undefined) return;
    for (const node of shown.nodes) {
      const waiting = this.seenFrom[node]!;
      // Every passing shuttle looks here, and an empty list would cost it one more read from memory.
      if (waiting.length === 1) this.seenFrom[node] = undefined;
      else waiting.splice(waiting.indexOf(shown.request), 1);
    }
    this.shown.delete(passenger);
  }
}
