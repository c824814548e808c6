import {
  nodeIndex,
  type NodeIndex,
  type Position,
  type Roads,
  type Rules,
  type Seconds,
  type Shuttle,
  type ShuttleId,
  type Situation,
} from '@shuttles/core';
import { fair, nextPosition, positionAt } from '@shuttles/core/internal';
import FlatQueue from 'flatqueue';
import { Screen } from './screen.js';
import { NOBODY, type Sight } from './sight.js';

/** Cells across the radius of a search: enough to visit near things first, few enough to pass over empty ones quickly. */
const CELLS_PER_RADIUS = 5;
const MOST_CELLS_ACROSS = 1024;

/** Numbered things that move from node to node, found by distance. */
class NodeGrid {
  private readonly cells: number[][];
  /** By thing. */
  private readonly xs: number[] = [];
  private readonly ys: number[] = [];
  private readonly cellOf: number[] = [];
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

  place(thing: number, node: NodeIndex): void {
    const left = this.cellOf[thing] ?? -1;
    const cell = (this.cellOf[thing] = this.cellOfNode[node]!);
    this.xs[thing] = this.roads.x(node);
    this.ys[thing] = this.roads.y(node);
    if (cell === left) return;
    if (left >= 0) this.cells[left]!.splice(this.cells[left]!.indexOf(thing), 1);
    this.cells[cell]!.push(thing);
  }

  /** Everything within the radius by air, roughly nearest first. */
  around(node: NodeIndex): number[] {
    const { roads, radius, cells, xs, ys } = this;
    const x = roads.x(node);
    const y = roads.y(node);
    const middle = this.cellOfNode[node]!;
    const found: number[] = [];
    for (const step of this.neighbours) {
      for (const thing of cells[middle + step]!) {
        if ((xs[thing]! - x) ** 2 + (ys[thing]! - y) ** 2 <= radius * radius) found.push(thing);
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
export interface TrackedShuttle {
  readonly shuttle: Shuttle;
  /** Its place in the fleet, from 0; the lower wins a tie. */
  readonly number: number;
  /** Null while it stands. */
  position: Position | null;
  /** Where it stands, or the node it comes to next. */
  node: NodeIndex;
}

/** Where the shuttles are. An index over the state, rebuilt from it when a run is taken up again. */
export class Fleet {
  /** By number. */
  readonly all: TrackedShuttle[] = [];
  readonly screen: Screen | undefined;
  private readonly vehicles = new Map<ShuttleId, TrackedShuttle>();
  /** By node, where shuttles look. */
  private readonly standing: (Set<TrackedShuttle> | undefined)[] | null;
  private readonly grid: NodeGrid | null;
  /** Where shuttles take no turn at the nodes that they pass: those that drive, by when they leave their position. */
  private readonly driving: FlatQueue<TrackedShuttle> | null;

  constructor(private readonly rules: Rules) {
    this.screen = rules.policy === fair ? new Screen(rules) : undefined;
    this.standing = rules.policy.look ? new Array<undefined>(rules.roads.nodeCount).fill(undefined) : null;
    this.grid = rules.policy.offer ? new NodeGrid(rules.roads, rules.settings.policy.hailRadius) : null;
    this.driving = rules.policy.offer && !rules.policy.look ? new FlatQueue() : null;
  }

  named(id: ShuttleId): TrackedShuttle | undefined {
    return this.vehicles.get(id);
  }

  shuttle(number: number): Shuttle {
    return this.all[number]!.shuttle;
  }

  /** Of a shuttle that `withinHail` has just found. */
  situationOf(number: number, now: Seconds): Situation {
    const { roads, settings } = this.rules;
    const { shuttle, position } = this.all[number]!;
    return { shuttle, now, position: position ?? positionAt(shuttle, now, roads), roads, settings };
  }

  standingAt(node: NodeIndex): ReadonlySet<TrackedShuttle> | undefined {
    return this.standing?.[node];
  }

  withinHail(node: NodeIndex, now: Seconds): number[] {
    if (this.driving) this.driveUntil(now, this.driving);
    return this.grid?.around(node) ?? [];
  }

  /** Catches up with a shuttle whose state has changed. */
  locate(shuttle: Shuttle, now: Seconds): TrackedShuttle {
    const vehicle = this.vehicles.get(shuttle.id) ?? this.add(shuttle);
    this.screen?.courses.forget(vehicle.number);
    const { standing } = this;
    const there = standing?.[vehicle.node];
    if (standing && there?.delete(vehicle) && there.size === 0) standing[vehicle.node] = undefined;
    this.move(vehicle, shuttle.drive && positionAt(shuttle, now, this.rules.roads));
    if (vehicle.position !== null) this.driving?.push(vehicle, vehicle.position.time);
    else if (standing) (standing[vehicle.node] ??= new Set()).add(vehicle);
    return vehicle;
  }

  /** The shuttle drives through the node it has come to, and on past those where it is sure to see nobody. */
  passNode(vehicle: TrackedShuttle, sight: Sight): void {
    const { drive } = vehicle.shuttle;
    let { position } = vehicle;
    if (position === null || drive === null) return;
    const until = Math.min(sight.unchangedUntil(position.time), drive.arrives);
    do position = nextPosition(position, drive, this.rules.roads);
    while (position.time < until && position.edgeCount < drive.edges.length && sight.from(position.node) === NOBODY);
    this.move(vehicle, position);
  }

  private driveUntil(now: Seconds, driving: FlatQueue<TrackedShuttle>): void {
    while (driving.length > 0 && driving.peekValue()! < now) {
      const vehicle = driving.pop()!;
      // An entry outlives the drive that it was made for.
      if (vehicle.position === null || vehicle.position.time >= now) continue;
      let { position } = vehicle;
      const drive = vehicle.shuttle.drive!;
      while (position.time < now && position.edgeCount < drive.edges.length)
        position = nextPosition(position, drive, this.rules.roads);
      this.move(vehicle, position);
      if (position.edgeCount < drive.edges.length) driving.push(vehicle, position.time);
    }
  }

  private add(shuttle: Shuttle): TrackedShuttle {
    const vehicle = { shuttle, number: this.all.length, position: null, node: shuttle.node };
    this.all.push(vehicle);
    this.vehicles.set(shuttle.id, vehicle);
    return vehicle;
  }

  private move(vehicle: TrackedShuttle, position: Position | null): void {
    vehicle.position = position;
    vehicle.node = position?.node ?? vehicle.shuttle.node;
    if (!vehicle.shuttle.withdrawn) this.grid?.place(vehicle.number, vehicle.node);
    if (position) this.screen?.courses.advance(vehicle.number, position);
  }
}
