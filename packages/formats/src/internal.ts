// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { demandColumns, readDemandAt } from './demand/read-demand.js';
export { decodeText } from './files/decode-text.js';
export { limits } from './files/limits.js';
export { readBytes } from './files/read-file.js';
export { adjustMap } from './maps/read-map.js';
export { projectionBetween, WGS84 } from './maps/projection.js';
export { pointsInZone } from './maps/zones.js';
export { readBuildings } from './maps/read-buildings.js';
export { readRecord } from './records/read-record.js';
export { requestTime, type RecordedDrive, type RecordedRide, type RecordedRow } from './records/recording.js';
export type { RecordedStop, RecordedVehicle, Recording } from './records/recording.js';
export { parquetPieces } from './tables/write-parquet.js';
export { unroutableWarnings } from './trips/unroutable.js';
export { readFleet } from './service/read-fleet.js';
export { readStops } from './service/read-stops.js';
