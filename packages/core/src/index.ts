export { formatClock, parseClock } from './calendar.js';
export type { Command, Rules } from './decide/decision.js';
export { decide } from './decide/decide.js';
export {
  isUnroutable,
  type DemandRow,
  type RideRequest,
  type UnroutableTrip,
  type Walk,
  type WantedTrip,
} from './demand.js';
export { decodeEvent } from './events/decode.js';
export {
  eventTypes,
  type EventOf,
  type EventType,
  type Fact,
  type FactOf,
  type Leg,
  type LoggedEvent,
  type Promises,
  type RunEvent,
  type ShuttleFact,
} from './events/event.js';
export { FORMAT_VERSION, type Figures } from './events/format-2.js';
export { priceLeg, formatMoney } from './fares.js';
export { InputError, type InputFault } from './messages.js';
export type { Placement } from './plan/placement.js';
export type { Position, Situation } from './plan/situation.js';
export { tryRide, type Trial } from './plan/trial.js';
export { builtInPolicies } from './policies/built-in.js';
export type { Lift, Offer, Policy, Refusal, Verdict } from './policies/policy.js';
export { RoadMap } from './road-map.js';
export type { Approach, Roads, Turns } from './roads.js';
export { defaultSettings, type NetworkSettings, type Settings, type Tariff } from './settings.js';
export { evolve } from './state/evolve.js';
export { initialState, type Passenger, type RunState, type Totals } from './state/run-state.js';
export {
  ImpossibleEvent,
  seatsTaken,
  type Drive,
  type Rider,
  type Shuttle,
  type Stop,
  type Trip,
} from './state/shuttle.js';
export type { PriceList } from './tariff/price-list.js';
export type { FareVerdict } from './tariff/pricing.js';
export {
  metres,
  micros,
  nodeIndex,
  passengerId,
  seconds,
  shuttleId,
  type Metres,
  type Micros,
  type NodeIndex,
  type PassengerId,
  type Seconds,
  type ShuttleId,
} from './units.js';
