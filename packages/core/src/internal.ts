// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { Hail } from './decide/hail.js';
export { nextMove } from './decide/idling.js';
export { worthALook } from './decide/looking.js';
export { withOptionalFields } from './demand.js';
export { describeDecodeFault, formatAfter, readEvent } from './events/decode.js';
export type { FormatNumber } from './events/format-2.js';
export { nextStep } from './events/event.js';
export { costOf, settleFare, toMinorUnit } from './fares.js';
export { keyedRandom } from './keyed-random.js';
export { grouped, groupedCount, messageOf, shortened } from './messages.js';
export { nextPosition, positionAt, aerialMetres } from './plan/situation.js';
export { screenOf } from './policies/fair/fair.js';
export { guardPolicy } from './policies/guard.js';
export { flawOfMap, inFileOrder, rowsAt } from './road-map.js';
export { evolveWithPatches } from './state/evolve.js';
export { applyEvent } from './state/run-reducer.js';
export { applyToShuttle, newShuttle } from './state/shuttle-reducer.js';
export { satisfying } from './units.js';
