export { decodeText, type DecodeOptions } from './files/decode-text.js';
export { limits } from './files/limits.js';
export { readBytes } from './files/read-file.js';
export type { MapOptions } from './maps/map-options.js';
export type { MapReport } from './maps/map-report.js';
export { planeOf } from './maps/plane/projection.js';
export { readBuildings, type Building } from './maps/read-buildings.js';
export { readMap, type MapReading } from './maps/read-map.js';
