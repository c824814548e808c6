import {
  nodeIndex,
  type NodeIndex,
  type Position,
  type Roads,
  type Rules,
  type Seconds,
  type Shuttle,
  type ShuttleId,
} from '@shuttles/core';
import { nextPosition, positionAt } from '@shuttles/core/internal';
import type { Candidate } from './task.js';

/** Cells across the radius of a search: enough to visit near things first, few enough to pass over empty ones quickly. */
const CELLS_PER_RADIUS = 5;
const MOST_CELLS_ACROSS = 1024;

/** Things that move from node to node, found by distance. */
class NodeGrid<Item extends { readonly node: NodeIndex }> {
  private readonly cells: Item[][];
  private readonly cellOfNode: Int32Array;
  /** Steps from a cell to those around it, nearest first. */
  private readonly neighbours: number[];

  constructor(
    private readonly roads: Roads,
    private readonly radius: number,
  ) {
    const nodes = Array.from({ length: roads.nodeCount }, (_, node) => nodeIndex(node));
    const [west, east] = extent(nodes.map((node) => roads.x(node)));
    const [south, north] = extent(nodes.map((node) => roads.y(node)));
    const span = Math.max(east - west, north - south, 1);
    const reachMetres = Math.min(radius, span * Math.SQRT2);
    const size = Math.max(reachMetres / CELLS_PER_RADIUS, span / MOST_CELLS_ACROSS);
    // A margin of empty cells saves checking for the edge of the map.
    const reach = Math.ceil(reachMetres / size);
    const across = Math.floor(span / size) + 1 + 2 * reach;
    const cellAlong = (offset: number): number => Math.floor(offset / size) + reach;
    this.cells = Array.from({ length: across * across }, () => []);
    this.cellOfNode = Int32Array.from(
      nodes,
      (node) => cellAlong(roads.y(node) - south) * across + cellAlong(roads.x(node) - west),
    );

    const steps = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
    this.neighbours = steps
      .flatMap((up) => steps.map((right) => ({ step: up * across + right, distance: up * up + right * right })))
      .sort((one, other) => one.distance - other.distance)
      .map(({ step }) => step);
  }

  private cellAt(node: NodeIndex, step = 0): Item[] {
    return this.cells[(this.cellOfNode[node] as number) + step] as Item[];
  }

  /** Call with the node it was at, or null for a new item. */
  moved(item: Item, from: NodeIndex | null): void {
    const cell = this.cellAt(item.node);
    const left = from === null ? null : this.cellAt(from);
    if (cell === left) return;
    left?.splice(left.indexOf(item), 1);
    cell.push(item);
  }

  /** Everything within the radius by air, roughly nearest first. */
  around(node: NodeIndex): Item[] {
    const { roads, radius } = this;
    const x = roads.x(node);
    const y = roads.y(node);
    const found: Item[] = [];
    for (const step of this.neighbours) {
      for (const item of this.cellAt(node, step)) {
        if ((roads.x(item.node) - x) ** 2 + (roads.y(item.node) - y) ** 2 <= radius * radius) found.push(item);
      }
    }
    return found;
  }
}

const extent = (values: readonly number[]): [number, number] => [
  values.reduce((least, value) => Math.min(least, value)),
  values.reduce((most, value) => Math.max(most, value)),
];

/** A shuttle of the state, and how far along its drive the clock has brought it. */
export interface TrackedShuttle extends Candidate {
  position: Position | null;
  /** Where it stands, or the node it comes to next. */
  node: NodeIndex;
}

/** Where the shuttles are. An index over the state, rebuilt from it when a run is taken up again. */
export class Fleet {
  /** By number. */
  readonly all: TrackedShuttle[] = [];
  private readonly vehicles = new Map<ShuttleId, TrackedShuttle>();
  private readonly standing = new Map<NodeIndex, Set<TrackedShuttle>>();
  private readonly grid: NodeGrid<TrackedShuttle> | null;

  constructor(private readonly rules: Rules) {
    this.grid = rules.policy.offer ? new NodeGrid(rules.roads, rules.settings.policy.hailRadius) : null;
  }

  named(id: ShuttleId): TrackedShuttle | undefined {
    return this.vehicles.get(id);
  }

  standingAt(node: NodeIndex): Iterable<TrackedShuttle> | undefined {
    return this.standing.get(node);
  }

  withinHail(node: NodeIndex): TrackedShuttle[] {
    return this.grid?.around(node) ?? [];
  }

  /** Catches up with a shuttle whose state has changed. */
  locate(shuttle: Shuttle, now: Seconds): TrackedShuttle {
    const vehicle = this.vehicles.get(shuttle.id) ?? this.add(shuttle);
    vehicle.course = null;
    if (vehicle.position === null) this.standing.get(vehicle.node)?.delete(vehicle);
    this.move(vehicle, shuttle.drive && positionAt(shuttle, now, this.rules.roads));
    if (vehicle.position === null)
      this.standing.set(vehicle.node, (this.standing.get(vehicle.node) ?? new Set<TrackedShuttle>()).add(vehicle));
    return vehicle;
  }

  /** The shuttle drives through the node it has come to. */
  passNode(vehicle: TrackedShuttle): void {
    const { position, shuttle } = vehicle;
    if (position && shuttle.drive) this.move(vehicle, nextPosition(position, shuttle.drive, this.rules.roads));
  }

  private add(shuttle: Shuttle): TrackedShuttle {
    const vehicle = {
      shuttle,
      number: this.all.length,
      position: null,
      course: null,
      hasMoved: false,
      node: shuttle.node,
    };
    this.all.push(vehicle);
    this.vehicles.set(shuttle.id, vehicle);
    this.grid?.moved(vehicle, null);
    return vehicle;
  }

  private move(vehicle: TrackedShuttle, position: Position | null): void {
    const from = vehicle.node;
    vehicle.position = position;
    vehicle.hasMoved = true;
    vehicle.node = position?.node ?? vehicle.shuttle.node;
    this.grid?.moved(vehicle, from);
  }
}
