// The events of format 2, as release 0.2.0 records them: those of format 1, with more types and more fields.
// This file never changes: a later format adds to it in a file of its own.
// A field added to a type of format 1 is `optional`, and left out where its feature is not in use.
import * as t from 'io-ts';
import { isDate, isTimeZone } from '../calendar.js';
import {
  Amount,
  Count,
  Finite,
  Metres,
  Micros,
  NodeIndex,
  nullable,
  optional,
  PassengerId,
  Positive,
  PositiveCount,
  satisfying,
  Seconds,
  ShuttleId,
  struct,
} from '../units.js';
import * as format1 from './format-1.js';

export const FORMAT_VERSION = 2;

export type FormatNumber = 1 | typeof FORMAT_VERSION;
export const FormatNumber = satisfying<FormatNumber>('1 or 2', (value) => value === 1 || value === FORMAT_VERSION);

export const tariff = { ...format1.tariff };

const fleet = {
  ...format1.fleet,
  idle: t.keyof({ ...format1.fleet.idle.keys, rebalance: null }),
  /** Places for wheelchairs in each shuttle, apart from its seats. */
  wheelchairs: optional(Count),
};

const policy = {
  ...format1.policy,
  /** Metres, at each end of a ride. */
  maxWalk: optional(Amount),
  /** Metres a second. */
  walkSpeed: optional(Positive),
  /** The metres of driving that a metre of walking is worth. */
  walkWeight: optional(Amount),
};

export const network = {
  route: optional(t.keyof({ shortest: null, quickest: null })),
  /** A factor on all speeds from each time of day, in order. */
  speedByTime: optional(t.readonlyArray(struct({ from: Seconds, factor: Positive }))),
};

export const settings = {
  ...format1.settings,
  fleet: struct(fleet),
  policy: struct(policy),
  tariff: struct(tariff),
  /** What the operator pays, in the tariff's currency. No decision depends on it. */
  costs: optional(struct({ perKm: Amount, perHour: Amount })),
  network: optional(struct(network)),
};

/** A row of demand. Its optional fields pass by themselves into RideRequested, and from there into the state. */
export const trip = {
  ...format1.trip,
  /** Who rides, where that is not the ride's own id: someone may ride more than once. */
  person: optional(t.string),
  /** The ids of the zones where the ride begins and ends. */
  originZone: optional(t.string),
  destinationZone: optional(t.string),
  /** The places for wheelchairs that the party needs, apart from its seats. */
  wheelchairs: optional(PositiveCount),
  /** Their own limit, in place of `policy.maxWalk`. */
  maxWalk: optional(Amount),
};

/** A way on foot between a trip's own origin or destination and `node`. `edges` start at the trip's end, and run either way. */
export const walk = { node: NodeIndex, metres: Metres, edges: t.readonlyArray(Count) };
const Walks = t.readonlyArray(struct(walk));

/** A shuttle's hours of service, both ends included. */
export const shift = {
  from: Seconds,
  /** Null is for ever. */
  until: nullable(Seconds),
  /** Where a later shift begins, if not where the one before ends. */
  node: optional(NodeIndex),
};

export const leg = { ...format1.leg };
const LegOrNull = nullable(struct(leg, 'Leg'));

export const promises = { ...format1.promises };

/** The numbers behind a decision, with units in their names: `angleDegrees`, `limitDegrees`. */
export const Figures = t.record(t.string, Finite);
export type Figures = t.TypeOf<typeof Figures>;

export const CalendarDate = satisfying<string>('a date', isDate);
export const TimeZone = satisfying<string>('a time zone', isTimeZone);

/** What an imported record holds as a whole. */
export const record = {
  rows: Count,
  /** The sum of every row's charge; null where no row has one. */
  chargeMicros: nullable(Micros),
  /** Without them, nobody's wait is known. */
  requestTimes: t.boolean,
  /** The names of each row's `cells`. */
  columns: t.readonlyArray(t.string),
};

/** What an imported record says of one of its rows. */
export const recordRow = {
  /** In the file, from 1. */
  line: Count,
  /** Negative for a refund. */
  chargeMicros: nullable(Micros),
  /** The ride's length. Where it is null, the run's length is an estimate. */
  metres: nullable(Metres),
  /** Nor could the length be estimated, as within one zone. The run has 0 in its place. */
  lengthUnknown: optional(t.literal(true)),
  /** A lone rider's length and time, where the record has them. */
  directMetres: optional(Metres),
  directSeconds: optional(Seconds),
  cells: t.readonlyArray(t.string),
};

/** The last edges to the node, where they begin a forbidden sequence and so limit how the shuttle may go on. */
const approach = { via: optional(t.array(Count)) };

const old = format1.facts;

/** The fields of each type of event, without its place in the log. One with a `shuttle` is in that shuttle's stream. */
export const facts = {
  ...old,
  RunStarted: {
    ...old.RunStarted,
    /** The format in which the log was begun. */
    format: FormatNumber,
    settings: struct(settings),
    /** Time 0 is the local midnight that begins `date`. */
    calendar: optional(struct({ date: CalendarDate, timeZone: nullable(TimeZone) })),
    record: optional(struct(record)),
    /** Each shuttle has its own size: `settings.fleet.seats` is only the largest. */
    listedFleet: optional(t.literal(true)),
  },
  RunForked: {
    ...old.RunForked,
    settings: struct(settings),
    /** The format from here on, where the parent's was older. */
    format: optional(FormatNumber),
  },

  RideRequested: {
    ...old.RideRequested,
    /** Where they could board and alight. Without it, they ride from door to door. */
    meetingPoints: optional(struct({ pickups: Walks, dropoffs: Walks })),
    ...trip,
    record: optional(struct(recordRow)),
  },
  RequestRejected: {
    ...old.RequestRejected,
    person: trip.person,
    originZone: trip.originZone,
    destinationZone: trip.destinationZone,
    /** A trip with no stop in reach is kept whole, since a fork may allow a longer walk. */
    trip: optional(struct(trip)),
    record: optional(struct(recordRow)),
  },
  PassengerCancelled: { ...old.PassengerCancelled, reason: optional(t.string) },
  /** A recorded ride whose vehicle is not known. With no `edges`, it is drawn as a straight line. */
  RideStarted: { passenger: PassengerId, metres: Metres, arrives: Seconds, edges: t.readonlyArray(Count) },
  /** Its fare is that of its whole length: chargedMicros = fareMicros + roundingMicros. */
  RideEnded: {
    passenger: PassengerId,
    rideMetres: Metres,
    fareMicros: Micros,
    roundingMicros: Micros,
    chargedMicros: Micros,
    recordedMicros: nullable(Micros),
  },

  ShuttleDeparted: {
    ...old.ShuttleDeparted,
    /** `depot` is to where its next shift begins. */
    purpose: t.keyof({ ...old.ShuttleDeparted.purpose.keys, rebalance: null, depot: null }),
    /** Why it rebalances. */
    figures: optional(Figures),
    ...approach,
  },
  DriveShortened: { ...old.DriveShortened, ...approach },
  OriginInserted: { ...old.OriginInserted, wheelchairs: trip.wheelchairs, ...approach },
  DestinationInserted: { ...old.DestinationInserted, ...approach },
  ShuttleAdded: {
    ...old.ShuttleAdded,
    wheelchairs: optional(PositiveCount),
    /** In order of time. Without them, it always works. */
    shifts: optional(t.array(struct(shift))),
  },
  /** In a fork's step. The shuttle finishes the rides that it has promised, takes no more, and then stays where it is. */
  ShuttleWithdrawn: { shuttle: ShuttleId },
  /** The ride that is booked next in this step runs between these two points, and its promises rest on them. */
  MeetingPointsAgreed: {
    shuttle: ShuttleId,
    passenger: PassengerId,
    pickup: struct(walk),
    dropoff: struct(walk),
    setsOff: Seconds,
    reachesPickup: Seconds,
    /** From the drop-off to their door. */
    secondsAfter: Seconds,
    directMetres: Metres,
    directSeconds: Seconds,
  },
  /** Those in range of a passenger's first hail. It is recorded only where shuttles rebalance, which they do by it. */
  HailHeard: { passenger: PassengerId, shuttles: t.readonlyArray(ShuttleId) },
  OfferAccepted: { ...old.OfferAccepted, promises: struct(promises) },
  LegRepriced: { ...old.LegRepriced, before: LegOrNull, after: LegOrNull },
  LegCompleted: { ...old.LegCompleted, ...leg },
};
