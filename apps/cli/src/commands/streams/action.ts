import { listStreams, removeStreams, type ServerStream } from '@shuttles/cluster';
import { grouped } from '@shuttles/core/internal';
import { clusterOptions, failAndExit } from '../../terminal/flags.js';
import { print, printJson } from '../../terminal/output.js';
import { table } from '../../terminal/table.js';
import type { StreamsFlags } from './define.js';

function listing(found: readonly ServerStream[]): string {
  if (found.length === 0) return 'Shuttles has no streams on this server.';
  const rows = found.map(({ name, holds, inUse, bytes, lastWritten }) => [
    ...[name, holds, inUse ? 'in use' : 'left'],
    ...[grouped(Math.ceil(bytes / 1000)), lastWritten.slice(0, 19).replace('T', ' ')],
  ]);
  const advice = found.some(({ inUse }) => !inUse) ? '\n\nTo remove those that are left, add --remove NAME...' : '';
  return table([['Stream', 'Holds', 'State', 'kB', 'Last written (UTC)'], ...rows], 'lllrl') + advice;
}

export async function streams(flags: StreamsFlags): Promise<void> {
  const { nats } = clusterOptions(flags);
  const found = await (flags.remove ? removeStreams(flags.remove, nats) : listStreams(nats)).catch(failAndExit);
  if (flags.json) printJson(found);
  else print(flags.remove ? found.map(({ name, holds }) => `Removed ${name} (${holds}).`).join('\n') : listing(found));
}
