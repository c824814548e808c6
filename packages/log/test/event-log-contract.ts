import { isRight, left, right } from 'fp-ts/lib/Either.js';
import { describe, expect, test, type TestContext } from 'vitest';
import type { EventLog } from '../src/index.js';
import { collect, stepAfter, withoutHashes } from './sample-events.js';

/** Makes an empty log, and gives a function that opens one more handle on it. */
export type NewLog = (context: TestContext) => Promise<() => EventLog | Promise<EventLog>>;

const eventsIn = async (log: EventLog, after?: number) => withoutHashes(await collect(log.read(after)));

/** What every EventLog must do. */
export function eventLogContract(name: string, newLog: NewLog) {
  const contract = (title: string, check: (log: EventLog, other: EventLog) => Promise<void>) =>
    test(title, async (context) => {
      const open = await newLog(context);
      await check(await open(), await open());
    });

  describe(`EventLog: ${name}`, () => {
    contract('a new log is empty', async (log) => {
      expect(await log.version()).toBe(0);
      expect(await eventsIn(log)).toEqual([]);
    });

    contract('what one handle appends, another reads and continues', async (log, other) => {
      expect(await log.append(0, stepAfter(0, 'a', 'b'))).toEqual(right(2));
      expect(await other.append(2, stepAfter(2, 'c'))).toEqual(right(3));
      expect(await log.version()).toBe(3);
      expect(await eventsIn(log)).toEqual([...stepAfter(0, 'a', 'b'), ...stepAfter(2, 'c')]);
    });

    contract('reading starts after any version, also within an append', async (log) => {
      const events = [...stepAfter(0, 'a', 'b', 'c'), ...stepAfter(3, 'd')];
      await log.append(0, events.slice(0, 3));
      await log.append(3, events.slice(3));
      for (const after of [0, 1, 2, 3, 4, 9]) expect(await eventsIn(log, after)).toEqual(events.slice(after));
    });

    contract('an append that expects another version adds nothing', async (log) => {
      await log.append(0, stepAfter(0, 'a', 'b'));
      for (const expected of [0, 1, 3]) {
        expect(await log.append(expected, stepAfter(expected, 'x', 'y'))).toEqual(left({ expected, actual: 2 }));
      }
      expect(await eventsIn(log)).toEqual(stepAfter(0, 'a', 'b'));
    });

    contract('of two appends that expect the same version, exactly one succeeds', async (log, other) => {
      const winners = [];
      for (let round = 0; round < 25; round++) {
        const version = winners.length;
        const steps = [stepAfter(version, 'a'), stepAfter(version, 'b', 'c')];
        const results = await Promise.all([log.append(version, steps[0]), other.append(version, steps[1])]);
        expect(results.filter(isRight)).toHaveLength(1);
        winners.push(...steps[results.findIndex(isRight)]);
      }
      expect(await eventsIn(other)).toEqual(winners);
    });

    contract('1,000 events with one timestamp keep their order', async (log) => {
      const events = stepAfter(0, ...Array.from({ length: 1000 }, (_, index) => String(1000 - index)));
      await log.append(0, events);
      expect(await eventsIn(log)).toEqual(events);
    });

    contract('ids stay text', async (log) => {
      const events = stepAfter(0, '007', '7', '12345678901234567890', '__proto__', 'a.b *>\n"é🚐');
      await log.append(0, events);
      expect(await eventsIn(log)).toEqual(events);
    });
  });
}
