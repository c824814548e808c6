import type { EventOf, Leg, Promises, Settings } from '@shuttles/core';
import { impossible } from './fault.js';
import type { Streets } from './streets.js';

// Here lengths are in millimetres, times in milliseconds and money in millionths.

/** Someone whose trip has not ended. */
export interface Traveller {
  readonly id: string;
  readonly party: number;
  readonly request: EventOf<'RideRequested'>;
  /** Who has taken them on, and where they are to board. */
  vehicle: Vehicle | null;
  pickup: number | null;
  boardedAt: number | null;
  promises: Promises | null;
  told: number | null;
  owed: number;
  ridden: number;
  /** The direct distance from where they boarded. */
  direct: number;
}

export interface Drive {
  readonly edges: readonly number[];
  readonly departs: number;
  edgeCount: number;
  to: number;
  length: number;
  arrives: number;
}

export interface PlannedStop {
  readonly id: number;
  readonly node: number;
  boarding: Traveller[];
  alighting: Traveller[];
  leg: Leg | null;
}

export interface Vehicle {
  readonly id: string;
  readonly seats: number;
  node: number;
  readyAt: number;
  drive: Drive | null;
  /** The last stop, and the driving since. */
  lastStop: number;
  driven: number;
  drivingTime: number;
  /** In boarding order. */
  readonly aboard: Traveller[];
  readonly plan: PlannedStop[];
}

/** The verifier's own account of a run, kept apart from core's reducers. A finished trip leaves only its id. */
export class Books {
  settings: Settings;
  readonly imported: boolean;
  readonly distances: EventOf<'RunStarted'>['distances'];
  readonly vehicles = new Map<string, Vehicle>();
  readonly travellers = new Map<string, Traveller>();
  readonly ended = new Set<string>();
  /** What the present step has changed, to be checked as a whole when it ends. */
  readonly replanned: Vehicle[] = [];
  readonly takenOn: Traveller[] = [];
  readonly checked = { legs: 0, fares: 0, quotes: 0, promises: 0 };

  constructor(
    started: EventOf<'RunStarted'>,
    readonly streets: Streets,
  ) {
    this.settings = started.settings;
    this.imported = started.source === 'import';
    this.distances = started.distances;
  }

  vehicle(id: string): Vehicle {
    const vehicle = this.vehicles.get(id);
    if (vehicle === undefined) throw impossible(`shuttle ${id} is not in the fleet`);
    return vehicle;
  }

  /** A shuttle that must be standing at this node. */
  vehicleAt(id: string, node: number): Vehicle {
    const vehicle = this.vehicle(id);
    if (vehicle.drive !== null) throw impossible(`shuttle ${id} is still driving`);
    if (vehicle.node === node) return vehicle;
    throw impossible(`shuttle ${id} is at ${this.streets.name(vehicle.node)}, not ${this.streets.name(node)}`);
  }

  traveller(id: string): Traveller {
    const traveller = this.travellers.get(id);
    if (traveller !== undefined) return traveller;
    throw impossible(
      `passenger ${id} ${this.ended.has(id) ? 'already has a final status' : 'has not asked for a ride'}`,
    );
  }

  /** Someone whom this shuttle has taken on. */
  riderOf(vehicle: Vehicle, id: string): Traveller {
    const traveller = this.traveller(id);
    if (traveller.vehicle === vehicle) return traveller;
    throw impossible(`passenger ${id} is neither aboard shuttle ${vehicle.id} nor booked on it`);
  }

  /** Someone whom no shuttle has taken on. */
  unserved(id: string): Traveller {
    const traveller = this.traveller(id);
    if (traveller.vehicle === null) return traveller;
    throw impossible(`passenger ${id} has already been taken on by shuttle ${traveller.vehicle.id}`);
  }

  endTrip({ id }: Traveller): void {
    this.travellers.delete(id);
    this.ended.add(id);
  }
}
