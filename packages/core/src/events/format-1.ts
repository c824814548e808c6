// The events of format 1, as release 0.1.0 records them. This file never changes: format-2.ts adds to it.
import * as t from 'io-ts';
import {
  Amount,
  Count,
  Finite,
  Metres,
  Micros,
  NodeIndex,
  nullable,
  PassengerId,
  PositiveCount,
  Seconds,
  Sha256,
  ShuttleId,
} from '../units.js';

export const tariff = {
  costPerKm: Amount,
  currency: t.string,
  /** The currency's minor unit in millionths: 10,000 for a cent. */
  minorUnitMicros: PositiveCount,
};

export const fleet = {
  size: Count,
  seats: PositiveCount,
  idle: t.keyof({ wander: null, park: null, seek: null }),
  sightRadius: Amount,
  dwell: Seconds,
};

export const policy = {
  name: t.string,
  maxAngle: Amount,
  maxDetour: Amount,
  firstPathTolerance: Amount,
  hailRadius: Amount,
  waitWeight: Amount,
  /** The hash of a policy's own file; null for a built-in one. */
  sha256: nullable(Sha256),
  /** Settings of a policy from a file. */
  options: t.UnknownRecord,
};

export const settings = { seed: Count, fleet: t.type(fleet), policy: t.type(policy), tariff: t.type(tariff) };

const whoAndWhen = {
  passenger: PassengerId,
  /** Position in the input, from 0. It breaks ties, and orders passengers.csv. */
  row: Count,
  party: PositiveCount,
  appears: Seconds,
};

export const trip = {
  ...whoAndWhen,
  origin: NodeIndex,
  destination: NodeIndex,
  /** Where they stand, in the map's plane. */
  x: Finite,
  y: Finite,
  givesUp: Seconds,
  arriveBy: nullable(Seconds),
  bookedAt: nullable(Seconds),
  cancelsAt: nullable(Seconds),
};

const unroutable = {
  ...whoAndWhen,
  /** One word to count by, such as `off_map` or `same_place`. */
  reason: t.string,
  /** The same for a person, with the numbers. */
  detail: t.string,
};

export const leg = {
  from: NodeIndex,
  to: NodeIndex,
  metres: Metres,
  /** Driving time, without dwell. */
  seconds: Seconds,
  /** 0 for an empty leg. */
  costMicros: Micros,
  /** In boarding order. */
  riders: t.array(PassengerId),
  /** What each of `riders` pays, for their whole party. */
  sharesMicros: t.array(Micros),
};

/** Null where the policy does not make that promise. */
export const promises = {
  pickupBefore: Seconds,
  longestRide: nullable(Seconds),
  arriveBy: nullable(Seconds),
  quoteMicros: nullable(Micros),
};

const Figures = t.record(t.string, Finite);
const shuttle = ShuttleId;
const passenger = PassengerId;
const node = NodeIndex;

/** The fields of each type of event, without its place in the log. */
export const facts = {
  RunStarted: {
    format: t.literal(1),
    /** An import has no decisions behind it: its shuttles drive, board and alight with no plan. */
    source: t.keyof({ simulation: null, live: null, import: null }),
    /** `routed` lengths are sums of the map's edges; `recorded` ones come from elsewhere; `estimated` ones stand in for unknown routes. */
    distances: t.keyof({ routed: null, recorded: null, estimated: null }),
    settings: t.type(settings),
    /** The hash is that of network.json's bytes. */
    map: t.type({ sha256: Sha256, nodes: Count, edges: Count, credit: nullable(t.string) }),
    /** How the map and demand were prepared, for the reader only: `network.speedFactor` and the like. */
    inputs: t.UnknownRecord,
  },
  /** From here on the run differs from its parent, whose log it shares up to the event before. */
  RunForked: { settings: t.type(settings), without: t.array(PassengerId) },
  /** `events` counts this one too. */
  RunFinished: { events: PositiveCount },

  /** Recorded when they book or, with no booking, when they appear. */
  RideRequested: { ...trip, directMetres: Metres, directSeconds: Seconds, soloMicros: Micros },
  /** The time has come for someone who booked ahead. */
  PassengerAppeared: { passenger: PassengerId },
  RequestRejected: unroutable,
  HailUnanswered: {
    passenger: PassengerId,
    shuttlesInRange: Count,
    /** The commonest reason first. */
    refusals: t.array(t.type({ reason: t.string, shuttles: PositiveCount })),
  },
  /** `reason` is the last refusal, `unseen`, or `out_of_range`. */
  PassengerGaveUp: { passenger: PassengerId, reason: t.string },
  PassengerCancelled: { passenger: PassengerId },
  /** The record ends before their trip does. */
  PassengerStranded: { passenger: PassengerId, reason: t.string },

  ShuttleAdded: { shuttle, node, seats: PositiveCount },
  ShuttleDeparted: {
    shuttle,
    purpose: t.keyof({ plan: null, wander: null, seek: null, recorded: null }),
    from: node,
    to: node,
    metres: Metres,
    arrives: Seconds,
    /** Positions in the map's edge list. */
    edges: t.array(Count),
  },
  /** The drive now ends after its first `edgeCount` edges. */
  DriveShortened: { shuttle, to: node, edgeCount: PositiveCount, metres: Metres, arrives: Seconds },
  ShuttleArrived: { shuttle, node, metres: Metres },

  PassengerSeen: { shuttle, passenger, node, walkMetres: Metres },
  PassengerRefused: {
    shuttle,
    passenger,
    node,
    reason: t.string,
    figures: Figures,
    /** The same numbers hold until the plan's last stop changes, so the shuttle does not ask again before then. */
    lasting: t.boolean,
  },
  OriginInserted: {
    shuttle,
    passenger,
    party: PositiveCount,
    arriveBy: nullable(Seconds),
    node,
    walkMetres: Metres,
    /** Null where the shuttle already stands at a stop here: they board at once. */
    stop: nullable(Count),
    /** The stop's position in the plan. */
    index: Count,
    newStop: t.boolean,
    /** For a ride booked ahead, the time before which the stop is not served. */
    notBefore: nullable(Seconds),
    why: t.keyof({ seen: null, hailed: null }),
  },
  DestinationInserted: {
    shuttle,
    passenger,
    node,
    stop: Count,
    index: Count,
    newStop: t.boolean,
    /** The policy's rule that put it here. */
    why: t.string,
    figures: Figures,
  },
  OfferAccepted: {
    shuttle,
    passenger,
    pickupAt: Seconds,
    fareMicros: Micros,
    score: Finite,
    promises: t.type(promises),
  },
  BookingWithdrawn: { shuttle, passenger },
  StopRemoved: { shuttle, stop: Count, node },

  /** A new leg has no `before`; one that goes with its stop has no `after`. */
  LegRepriced: {
    shuttle,
    leg: Count,
    cause: t.keyof({ new_origin: null, new_destination: null, new_riders: null, cancellation: null }),
    /** Whose joining or cancelling it was. */
    causedBy: t.array(passenger),
    before: nullable(t.type(leg, 'Leg')),
    after: nullable(t.type(leg, 'Leg')),
  },
  /** Everyone whose whole fare is new or has changed is told. */
  FaresQuoted: {
    shuttle,
    cause: t.keyof({ joining: null, cancellation: null }),
    causedBy: t.array(passenger),
    quotes: t.array(t.type({ passenger, fareMicros: Micros })),
  },

  /** The ledger's entry: the leg as driven, and final. The shuttle leaves no earlier than `readyAt`. */
  LegCompleted: { shuttle, leg: Count, ...leg, readyAt: Seconds },
  /** Riding alone is reckoned from this node, which for someone who walked to the shuttle is not their origin. */
  PassengerBoarded: {
    shuttle,
    passenger,
    party: PositiveCount,
    node,
    walkMetres: Metres,
    directMetres: Metres,
    soloMicros: Micros,
    readyAt: Seconds,
  },
  /** chargedMicros = fareMicros − creditMicros + roundingMicros. */
  PassengerAlighted: {
    shuttle,
    passenger,
    node,
    rideMetres: Metres,
    lateSeconds: Seconds,
    /** The sum of their shares. */
    fareMicros: Micros,
    /** What the operator bears to keep a promised quote. */
    creditMicros: Micros,
    roundingMicros: Micros,
    chargedMicros: Micros,
    /** In an import, what the operator really charged. */
    recordedMicros: nullable(Micros),
  },
};
