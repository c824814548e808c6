// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { replaceFile, writeProjections } from './projections/disk/write-projections.js';
export { runFiles } from './run/disk/run-files.js';
export { geoJsonPieces, toRoutes } from './projections/geojson.js';
export { typedTables } from './projections/tables.js';
