// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { examplePassenger } from './audit/example.js';
export { ledgerCsv } from './audit/ledger.js';
export { describePassenger, describeShuttle } from './narration/describe-state.js';
export { describeValue } from './narration/describe-value.js';
export { counted, distance, duration, words } from './narration/phrases.js';
export { formatCsv } from './projections/csv.js';
export { endsATrip, passengersIn } from './run/event-filter.js';
export { idsOf, unknownId } from './run/unknown-id.js';
export { runningFigures } from './streams/running-figures.js';
export { coneOf } from './time-travel/cone.js';
export { edgeLine } from './time-travel/pose.js';
export { formatPath, parsePath, valueAt } from './time-travel/value-path.js';
