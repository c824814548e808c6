export type { Sha256 } from './chain.js';
export type { EventLog, VersionConflict } from './event-log.js';
export type { Chunks, LineBatch } from './lines.js';
