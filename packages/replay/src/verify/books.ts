import type { EventOf, Leg, Promises, Settings } from '@shuttles/core';
import { impossible } from './verification.js';
import type { MapChecker } from './map-checker.js';

// Here lengths are in millimetres, times in milliseconds and money in millionths.

/** Someone whose trip has not ended. */
export interface PassengerAccount {
  readonly id: string;
  readonly party: number;
  /** Once meeting points are agreed, the ride between them; and then the metres walked to the first. */
  request: EventOf<'RideRequested'>;
  walked?: number;
  /** In seconds, when the shift ends in which they were taken on. */
  shiftEnds?: number | undefined;
  /** Who has taken them on, and where they are to board. */
  vehicle: ShuttleAccount | null;
  pickup: number | null;
  boardedAt: number | null;
  promises: Promises | null;
  told: number | null;
  owed: number;
  ridden: number;
  /** The direct distance from where they boarded. */
  direct: number;
  /** A recorded ride whose vehicle is not known. */
  ride?: EventOf<'RideStarted'>;
}

export interface DriveAccount {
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
  boarding: PassengerAccount[];
  alighting: PassengerAccount[];
  leg: Leg | null;
}

export interface ShuttleAccount {
  readonly id: string;
  readonly seats: number;
  readonly wheelchairs: number;
  readonly shifts: EventOf<'ShuttleAdded'>['shifts'];
  withdrawn?: true;
  /** Where the latest hails that it heard came from. */
  readonly heard: number[];
  node: number;
  readyAt: number;
  drive: DriveAccount | null;
  /** The last stop, and the driving since. */
  lastStop: number;
  driven: number;
  drivingTime: number;
  /** The last edges of its finished drives: as many as could begin a forbidden sequence. */
  lastEdges: readonly number[];
  /** In boarding order. */
  readonly aboard: PassengerAccount[];
  readonly plan: PlannedStop[];
}

/** The verifier's own account of a run, kept apart from core's reducers. A finished trip leaves only its id. */
export class Books {
  settings: Settings;
  readonly imported: boolean;
  readonly listedFleet: boolean;
  readonly distances: EventOf<'RunStarted'>['distances'];
  /** What an import says that its record holds, and how much of that has come. */
  readonly record: EventOf<'RunStarted'>['record'];
  readonly counted = { rows: 0, chargeMicros: 0 };
  readonly shuttles = new Map<string, ShuttleAccount>();
  readonly passengers = new Map<string, PassengerAccount>();
  readonly ended = new Set<string>();
  /** What the present step has changed, to be checked as a whole when it ends. */
  fleetMayChange = true;
  readonly replanned: ShuttleAccount[] = [];
  readonly takenOn: PassengerAccount[] = [];
  readonly checked = { legs: 0, fares: 0, quotes: 0, promises: 0 };

  constructor(
    started: EventOf<'RunStarted'>,
    readonly streets: MapChecker,
  ) {
    this.settings = started.settings;
    this.imported = started.source === 'import';
    this.listedFleet = started.listedFleet ?? false;
    this.distances = started.distances;
    this.record = started.record;
  }

  vehicle(id: string): ShuttleAccount {
    const vehicle = this.shuttles.get(id);
    if (vehicle === undefined) throw impossible(`shuttle ${id} is not in the fleet`);
    return vehicle;
  }

  /** A shuttle that must be standing at this node. */
  vehicleAt(id: string, node: number): ShuttleAccount {
    const vehicle = this.vehicle(id);
    if (vehicle.drive !== null) throw impossible(`shuttle ${id} is still driving`);
    if (vehicle.node === node) return vehicle;
    throw impossible(`shuttle ${id} is at ${this.streets.name(vehicle.node)}, not ${this.streets.name(node)}`);
  }

  passenger(id: string): PassengerAccount {
    const rider = this.passengers.get(id);
    if (rider !== undefined) return rider;
    throw impossible(
      `passenger ${id} ${this.ended.has(id) ? 'already has a final status' : 'has not asked for a ride'}`,
    );
  }

  /** Someone whom this shuttle has taken on. */
  riderOf(vehicle: ShuttleAccount, id: string): PassengerAccount {
    const rider = this.passenger(id);
    if (rider.vehicle === vehicle) return rider;
    throw impossible(`passenger ${id} is neither aboard shuttle ${vehicle.id} nor booked on it`);
  }

  /** Someone whom no shuttle has taken on. */
  unserved(id: string): PassengerAccount {
    const rider = this.passenger(id);
    if (rider.ride !== undefined) throw impossible(`passenger ${id} is already on their way`);
    if (rider.vehicle === null) return rider;
    throw impossible(`passenger ${id} has already been taken on by shuttle ${rider.vehicle.id}`);
  }

  endTrip({ id }: PassengerAccount): void {
    this.passengers.delete(id);
    this.ended.add(id);
  }
}
