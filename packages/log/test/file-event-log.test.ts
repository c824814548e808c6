import { join } from 'node:path';
import { scratchFolder } from '#testing/scratch.ts';
import { fileEventLog } from '../src/node.js';
import { eventLogContract } from './event-log-contract.js';

eventLogContract('a file', async () => {
  const file = join(scratchFolder(), 'events.jsonl');
  return () => fileEventLog(file);
});
