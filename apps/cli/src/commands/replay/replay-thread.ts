// The entry point of the thread that `textOnTwoCores` starts.
import { workerData } from 'node:worker_threads';
import { placeIn } from '@shuttles/replay/internal';
import { openRun } from '@shuttles/replay/node';
import { linesText, type TextJob } from './event-text.js';

const { file, port, ...options } = workerData as TextJob;
const run = openRun(file, { onWarning: () => undefined });
// The names are read now, so that no batch waits for them.
if (!options.json) placeIn(run, 0);
port.on('message', ([text, firstLine]: [string, number]) =>
  port.postMessage(linesText({ lines: text.split('\n'), firstLine }, run, options)),
);
port.postMessage('ready');
