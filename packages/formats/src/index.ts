export type { DemandColumn } from './demand/read-demand.js';
export { readDemand, type Demand, type DemandOptions } from './demand/read-demand.js';
export type { MapOptions } from './maps/map-options.js';
export type { MapReport } from './maps/map-report.js';
export { planeOf } from './maps/projection.js';
export type { Building } from './maps/read-buildings.js';
export { readMap, type MapReading } from './maps/read-map.js';
export type { RideTableOptions } from './records/ride-columns.js';
