// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { tryLock } from './file/lock.js';
export { fileChunks, openForReading, readLogLines, readRange } from './file/reading.js';
export { sha256 } from './file/sha256.js';
export { continueLog, createLog, type LogWriter } from './file/writer.js';
