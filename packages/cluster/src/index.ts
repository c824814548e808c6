export type { Ride } from './hails/rides.js';
export type { Pace } from './live/clock.js';
export { runLive, type LiveOptions, type LiveResult } from './live/live.js';
export type { NatsOptions } from './nats/link.js';
export type { ClusterOptions } from './roster.js';
export { openJetStreamLog, type JetStreamLog } from './streams/stream-log.js';
export { listStreams, removeStreams, type ServerStream } from './streams/leftovers.js';
export { onWorkers } from './sweep/on-workers.js';
export { runWorker, type WorkerOptions } from './worker/worker.js';
