// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { chainHash, expectedHash } from './chain.js';
export { damagedLog, decodeLine, eventOnLine, lineDecoder, readEvents } from './events.js';
export { cutMidLine, joinBytes, LineSplitter, readLines, RESTORE_THE_LOG, splitLines } from './lines.js';
