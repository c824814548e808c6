export { isUnroutable, type DemandRow, type UnroutableTrip, type WantedTrip } from './demand.js';
export { decodeEvent } from './events/decode.js';
export { eventTypes, nextStep, streamOf } from './events/event.js';
export type { EventOf, EventType, Fact, FactOf, LoggedEvent, RunEvent, ShuttleFact } from './events/event.js';
export type { RideRequest } from './events/passenger-facts.js';
export { FORMAT_VERSION } from './events/run-facts.js';
export type { Figures, Leg, Promises } from './events/shuttle-facts.js';
export { costOf, priceLeg, settleFare } from './fares.js';
export { InputError, type InputFault } from './input-error.js';
export { RoadMap } from './road-map.js';
export type { Roads } from './roads.js';
export { defaultSettings, type Settings, type Tariff } from './settings.js';
export { evolve, evolveWithPatches } from './state/evolve.js';
export { applyEvent } from './state/run-recipe.js';
export { initialState, type Passenger, type RunState, type Totals } from './state/run-state.js';
export { applyToShuttle, newShuttle } from './state/shuttle-recipe.js';
export {
  ImpossibleEvent,
  seatsTaken,
  type Drive,
  type Rider,
  type Shuttle,
  type Stop,
  type Trip,
} from './state/shuttle.js';
export { metres, micros, nodeIndex, passengerId, seconds, shuttleId } from './units.js';
export type { Metres, Micros, NodeIndex, PassengerId, Seconds, ShuttleId } from './units.js';
export { formatClock, parseClock } from './clock.js';
export { formatMoney, toMinorUnit } from './money.js';
export type { Command, Rules } from './decide/command.js';
export { decide } from './decide/decide.js';
export { Hail } from './decide/hailing.js';
export { nextMove } from './decide/idling.js';
export { worthALook } from './decide/looking.js';
export { keyedRandom } from './keyed-random.js';
export type { Placement } from './plan/placement.js';
export { nextPosition, positionAt, type Position, type Situation } from './plan/situation.js';
export { tryRide, type Trial } from './plan/trial.js';
export { builtInPolicies } from './policies/built-in.js';
export { guardPolicy } from './policies/guard.js';
export type { Lift, Offer, Policy, Refusal, Verdict } from './policies/policy.js';
export { aerialMetres } from './plan/situation.js';
