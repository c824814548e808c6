import type { RunEvent } from '@shuttles/core';
import { copyOf } from '@shuttles/core/internal';
import { left, right } from 'fp-ts/lib/Either.js';
import type { EventLog } from '../event-log.js';
import { whileLocked } from './lock.js';
import { readLog } from './reading.js';
import { continueLog, type LogWriter } from './writer.js';

/** An EventLog in a hash-chained file, which processes of one machine may share. An append that succeeds is on the disk. */
export function fileEventLog(file: string): EventLog {
  const withWriter = <Result>(work: (writer: LogWriter) => Result): Promise<Result> =>
    whileLocked(file, () => {
      const writer = continueLog(file);
      try {
        return work(writer);
      } finally {
        writer.close();
      }
    });
  const version = (): Promise<number> => withWriter((writer) => writer.seq);

  return {
    version,
    append(expected, given) {
      // The lock may be a while in coming, and the caller may change its events meanwhile.
      const events = copyOf(given);
      return withWriter((writer) => {
        if (writer.seq !== expected) return left({ expected, actual: writer.seq });
        writer.append(events);
        writer.sync();
        return right(writer.seq);
      });
    },
    async *read(afterVersion = 0): AsyncGenerator<RunEvent[]> {
      // Stopping at a version taken under the lock keeps half of another's append from being seen.
      const end = await version();
      if (end <= afterVersion) return;
      for await (const batch of readLog(file)) {
        const wanted = batch.filter(({ seq }) => seq > afterVersion && seq <= end);
        if (wanted.length > 0) yield wanted;
        if (wanted.at(-1)?.seq === end) return;
      }
    },
  };
}
