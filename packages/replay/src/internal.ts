// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.

export { examplePassenger, flagNames, ledgerCsv } from './audit/ledger.js';
export { ridesOfPerson } from './audit/receipts.js';
export {
  LEG_COLUMNS,
  legCells,
  legNotes,
  legRule,
  personTotal,
  receiptSections,
  receiptTitle,
  recordSection,
  recordSectionOf,
  storyOf,
  stretchOf,
  totalsOf,
  UNFINISHED_TRIP,
  type ReceiptSection,
  type StoryLine,
} from './audit/receipt-wording.js';
export { placeIn } from './narration/describe-event.js';
export { describePassenger, describeShuttle, describeValue } from './narration/describe-state.js';
export { counted, distance, duration, signed, words } from './narration/phrases.js';
export { tripChangeColumns } from './diff/diff-runs.js';
export { formatCsv, tabulate, type CsvColumns } from './projections/csv.js';
export { addLogged } from './projections/projection.js';
export { flagsOf } from './projections/records.js';
export { advance } from './run/apply-logged.js';
export { endsATrip, passengersIn } from './run/event-filter.js';
export { MapReader } from './run/map-reader.js';
export { MemorySource } from './run/memory-source.js';
export { timeSliced } from './run/pacing.js';
export { idsOf, unknownId } from './run/run.js';
export { runningFigures } from './streams/figures.js';
export { findCondition, searchCondition, type ConditionResult } from './time-travel/condition-search.js';
export { parseCondition } from './time-travel/condition.js';
export type { PackedExcerpt } from './run/recorded-run.js';
export { packExcerpt, unpackExcerpt, type LogExcerpt } from './time-travel/log-excerpt.js';
export { coneOf, edgeLine, poseOfRide } from './time-travel/shuttle-geometry.js';
export { formatPath, parsePath, valueAt } from './time-travel/value-path.js';
export { changeGroupColumns, priceChangeColumns } from './tariff/comparison.js';
export { verdictGroupColumns } from './tariff/tariff-ledger.js';
export { checkTariffFits, isFlagged, tariffEntryColumns, tariffEntryOf } from './tariff/tariff-receipts.js';
export * from './tariff/tariff-wording.js';
export { streamOf } from './streams/read-model.js';
export { checkStatement, MOST_STATEMENT_BYTES } from './seal/check-statement.js';
export { statementBody, statementIn, statementPage, statementSections, statementTitle } from './seal/statement-page.js';
export { changesBetween } from './diff/divergence.js';
export * from './narration/describe-decision.js';
