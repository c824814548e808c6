export { ledgerOf, toLedger, type Ledger, type LedgerEntry } from './audit/ledger.js';
export type { Receipt, ReceiptHail, ReceiptLeg, ReceiptQuote, ReceiptRefusal } from './audit/receipt.js';
export { receiptOf, routesOf, toReceipts } from './audit/receipts.js';
export {
  diffRuns,
  streamPairs,
  toDiff,
  type EventPair,
  type RunDiff,
  type TripChange,
  type TripOutcome,
} from './diff/diff-runs.js';
export type { Divergence, ValueChange } from './diff/divergence.js';
export { describeEvent, moneyIn } from './narration/describe-event.js';
export { Projection, projectRun, toProjection } from './projections/projection.js';
export type { Flag, PassengerRecord, ShuttleRecord, TripStatus } from './projections/records.js';
export { summaryOf, toSummary, type Summary } from './projections/summary.js';
export { projectionFiles } from './projections/tables.js';
export type { EventFilter } from './run/event-filter.js';
export { loadRun, type LoadedRun, type LoadOptions } from './run/load-run.js';
export type { OpenOptions, ReadingOptions, Run } from './run/run.js';
export {
  searchEvents,
  streamBatches,
  streamEvents,
  type SearchProgress,
  type StreamOptions,
} from './streams/events.js';
export { streamFigures, toFigures, type FigureOptions, type RunningFigures } from './streams/figures.js';
export { Player, type Moment, type PlayerOptions } from './streams/player.js';
export { fold, type BackPressure, type ReadModel } from './streams/read-model.js';
export { streamPassenger, streamShuttle, streamStates } from './streams/states.js';
export { nextBreak, type Breakpoint } from './time-travel/breakpoints.js';
export { effectOf, historyOf, type Change, type Effect, type Revision } from './time-travel/changes.js';
export { poseAt, type Pose } from './time-travel/shuttle-geometry.js';
export type { ValuePath } from './time-travel/value-path.js';
export type { Check, Fault, Verification, VerifyOptions } from './verify/verification.js';
export { streamLines, toVerification, verifyRun } from './verify/verifier.js';
export { toPriceChanges, toTariffComparison, type PriceChange, type TariffComparison } from './tariff/comparison.js';
export { parseTariff } from './tariff/parse-tariff.js';
export { toTariffLedger, type TariffLedger, type TariffLedgerOptions } from './tariff/tariff-ledger.js';
export { tariffReceiptOf, toTariffReceipts, type TariffEntry, type TariffReceipt } from './tariff/tariff-receipts.js';
export { verifyStatement, type SealFault, type StatementVerification } from './seal/check-statement.js';
export type { Seal, SealedStatement, Statement } from './seal/statement.js';
