import { nextPosition, positionAt } from '@shuttles/core/internal';
import type { NodeIndex, Position, Rules, Seconds, Shuttle, ShuttleId } from '@shuttles/core';
import { Grid } from './grid.js';
import type { Candidate } from './task.js';

/** A shuttle of the state, and how far along its drive the clock has brought it. */
export interface Vehicle extends Candidate {
  position: Position | null;
  /** Where it stands, or the node it comes to next. */
  node: NodeIndex;
}

/** Where the shuttles are. An index over the state, rebuilt from it when a run is taken up again. */
export class Fleet {
  /** By number. */
  readonly all: Vehicle[] = [];
  private readonly vehicles = new Map<ShuttleId, Vehicle>();
  private readonly standing = new Map<NodeIndex, Set<Vehicle>>();
  private readonly grid: Grid<Vehicle> | null;

  constructor(private readonly rules: Rules) {
    this.grid = rules.policy.offer ? new Grid(rules.roads, rules.settings.policy.hailRadius) : null;
  }

  standingAt(node: NodeIndex): Iterable<Vehicle> | undefined {
    return this.standing.get(node);
  }

  withinHail(node: NodeIndex): Vehicle[] {
    return this.grid?.around(node) ?? [];
  }

  /** Catches up with a shuttle whose state has changed. */
  locate(shuttle: Shuttle, now: Seconds): Vehicle {
    const vehicle = this.vehicles.get(shuttle.id) ?? this.add(shuttle);
    vehicle.course = null;
    if (vehicle.position === null) this.standing.get(vehicle.node)?.delete(vehicle);
    this.move(vehicle, shuttle.drive && positionAt(shuttle, now, this.rules.roads));
    if (vehicle.position === null)
      this.standing.set(vehicle.node, (this.standing.get(vehicle.node) ?? new Set<Vehicle>()).add(vehicle));
    return vehicle;
  }

  /** The shuttle drives through the node it has come to. */
  passNode(vehicle: Vehicle): void {
    const { position, shuttle } = vehicle;
    if (position && shuttle.drive) this.move(vehicle, nextPosition(position, shuttle.drive, this.rules.roads));
  }

  private add(shuttle: Shuttle): Vehicle {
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

  private move(vehicle: Vehicle, position: Position | null): void {
    const from = vehicle.node;
    vehicle.position = position;
    vehicle.hasMoved = true;
    vehicle.node = position?.node ?? vehicle.shuttle.node;
    this.grid?.moved(vehicle, from);
  }
}
