export { fileEventLog } from './file/file-event-log.js';
export { fileChunks, openForReading, readLog, readLogLines, readRange, type ReadLogOptions } from './file/reading.js';
export { sha256 } from './file/sha256.js';
export { continueLog, createLog, type LogWriter } from './file/writer.js';
export { tryLock } from './file/lock.js';
