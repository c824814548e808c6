// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { openBytes, openForReading, openingOf, readRange, storedFile, type ByteFile } from './file/byte-file.js';
export { writeSeekableGzip } from './file/gzip.js';
export { tryLock } from './file/lock.js';
export { fileChunks, readLogLines } from './file/reading.js';
export { checkAhead, sha256, startThread, worthAThread } from './file/second-core.js';
export { continueLog, createLog, type LogWriter } from './file/writer.js';
