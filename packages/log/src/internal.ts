// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.

export { chainHash, expectedHash, hashMember } from './chain.js';
export { damagedLog, decodeLine, eventOnLine, lineDecoder, parseChecked, readEvents } from './events.js';
export {
  chunksOf,
  cutMidLine,
  joinBytes,
  lineBatchesOf,
  LineSplitter,
  readLines,
  RESTORE_THE_LOG,
  splitLines,
  type ByteSource,
} from './lines.js';
