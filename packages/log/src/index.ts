export { expectedHash, type Sha256 } from './chain.js';
export type { EventLog, VersionConflict } from './event-log.js';
export { damagedLog, eventOnLine, readEvents } from './events.js';
export { cutMidLine, joinBytes, LineSplitter, readLines, splitLines } from './lines.js';
export type { Chunks, LineBatch, ReadOptions } from './lines.js';
export { decodeLine } from './events.js';
export { RESTORE_THE_LOG } from './lines.js';
