export { fileEventLog } from './file/file-event-log.js';
export { readLog, type ReadLogOptions } from './file/reading.js';
