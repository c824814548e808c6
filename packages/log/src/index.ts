export { chainHash, expectedHash, type Sha256 } from './chain.js';
export type { EventLog, VersionConflict } from './event-log.js';
export { damagedLog, decodeLine, eventOnLine, readEvents } from './events.js';
export { cutMidLine, joinBytes, LineSplitter, readLines, RESTORE_THE_LOG, splitLines } from './lines.js';
export type { Chunks, LineBatch, ReadOptions } from './lines.js';
