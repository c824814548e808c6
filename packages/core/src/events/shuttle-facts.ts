import * as t from 'io-ts';
import {
  Count,
  Finite,
  Metres,
  Micros,
  NodeIndex,
  nullable,
  PassengerId,
  PositiveCount,
  Seconds,
  ShuttleId,
} from '../units.js';
import { fact } from './fact.js';

const legFields = {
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

/** All the driving between one stop and the next, priced. A leg has the id of the stop it ends at. */
const Leg = t.type(legFields, 'Leg');
export type Leg = t.TypeOf<typeof Leg>;

/** The numbers behind a decision, with units in their names: `angleDegrees`, `limitDegrees`. */
export const Figures = t.record(t.string, Finite);
export type Figures = t.TypeOf<typeof Figures>;

/** Null where the policy does not make that promise. */
const Promises = t.type({
  pickupBefore: Seconds,
  longestRide: nullable(Seconds),
  arriveBy: nullable(Seconds),
  quoteMicros: nullable(Micros),
});
export type Promises = t.TypeOf<typeof Promises>;

const shuttle = ShuttleId;
const passenger = PassengerId;
const node = NodeIndex;

const driving = [
  fact('ShuttleAdded', { shuttle, node, seats: PositiveCount }),
  fact('ShuttleDeparted', {
    shuttle,
    purpose: t.keyof({ plan: null, wander: null, seek: null, recorded: null }),
    from: node,
    to: node,
    metres: Metres,
    arrives: Seconds,
    /** Positions in the map's edge list. */
    edges: t.array(Count),
  }),
  /** The drive now ends after its first `edgeCount` edges. */
  fact('DriveShortened', { shuttle, to: node, edgeCount: PositiveCount, metres: Metres, arrives: Seconds }),
  fact('ShuttleArrived', { shuttle, node, metres: Metres }),
] as const;

const planning = [
  fact('PassengerSeen', { shuttle, passenger, node, walkMetres: Metres }),
  fact('PassengerRefused', {
    shuttle,
    passenger,
    node,
    reason: t.string,
    figures: Figures,
    /** The same numbers hold until the plan's last stop changes, so the shuttle does not ask again before then. */
    lasting: t.boolean,
  }),
  fact('OriginInserted', {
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
  }),
  fact('DestinationInserted', {
    shuttle,
    passenger,
    node,
    stop: Count,
    index: Count,
    newStop: t.boolean,
    /** The policy's rule that put it here. */
    why: t.string,
    figures: Figures,
  }),
  fact('OfferAccepted', {
    shuttle,
    passenger,
    pickupAt: Seconds,
    fareMicros: Micros,
    score: Finite,
    promises: Promises,
  }),
  fact('BookingWithdrawn', { shuttle, passenger }),
  fact('StopRemoved', { shuttle, stop: Count, node }),
] as const;

const pricing = [
  /** A new leg has no `before`; one that goes with its stop has no `after`. */
  fact('LegRepriced', {
    shuttle,
    leg: Count,
    cause: t.keyof({ new_origin: null, new_destination: null, new_riders: null, cancellation: null }),
    /** Whose joining or cancelling it was. */
    causedBy: t.array(passenger),
    before: nullable(Leg),
    after: nullable(Leg),
  }),
  /** Everyone whose whole fare is new or has changed is told. */
  fact('FaresQuoted', {
    shuttle,
    cause: t.keyof({ joining: null, cancellation: null }),
    causedBy: t.array(passenger),
    quotes: t.array(t.type({ passenger, fareMicros: Micros })),
  }),
] as const;

const stopping = [
  /** The ledger's entry: the leg as driven, and final. The shuttle leaves no earlier than `readyAt`. */
  fact('LegCompleted', { shuttle, leg: Count, ...legFields, readyAt: Seconds }),
  /** Riding alone is reckoned from this node, which for someone who walked to the shuttle is not their origin. */
  fact('PassengerBoarded', {
    shuttle,
    passenger,
    party: PositiveCount,
    node,
    walkMetres: Metres,
    directMetres: Metres,
    soloMicros: Micros,
    readyAt: Seconds,
  }),
  /** chargedMicros = fareMicros − creditMicros + roundingMicros. */
  fact('PassengerAlighted', {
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
  }),
] as const;

export const shuttleFacts = [...driving, ...planning, ...pricing, ...stopping] as const;
