import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Leases } from '../src/live/remote-fleet.js';
import { isLater } from '../src/streams/stream-log.js';

test('whoever comes and goes, the fleet is shared evenly, and a shuttle that moves gets a later lease', () =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 20 }), fc.array(fc.subarray(['a', 'b', 'c', 'd'])), (size, rosters) => {
      const fleet = Array.from({ length: size }, (_, index) => String(index + 1));
      const leases = new Leases(1, fleet);
      const latest = new Map();
      for (const workers of rosters) {
        leases.shareAmong(workers);
        const loads = workers.map((worker) => leases.heldBy(worker).length);
        expect(loads.reduce((sum, load) => sum + load, 0)).toBe(workers.length === 0 ? 0 : size);
        expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1);
        for (const shuttle of fleet) {
          const [before, after] = [latest.get(shuttle), leases.of(shuttle)];
          if (before && after && before !== after) expect(isLater(after, before)).toBe(true);
          latest.set(shuttle, after ?? before);
        }
      }
    }),
  ));

test('when a worker goes, only its shuttles move', () => {
  const leases = new Leases(1, ['1', '2', '3', '4', '5', '6']);
  leases.shareAmong(['a', 'b', 'c']);
  const before = leases.heldBy('a');
  leases.shareAmong(['a', 'c']);
  expect(leases.heldBy('a')).toEqual([...before, { shuttle: '3', lease: { term: 1, epoch: 4, holder: 'a' } }]);
});
