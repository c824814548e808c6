import { defaultSettings } from '@shuttles/core';
import { expect, test } from 'vitest';
import { describeEvent } from '../../src/index.js';
import { describeValue } from '../../src/narration/describe-state.js';
import { busyCase, record } from './recorded.js';

const run = { started: { settings: defaultSettings }, nodeName: (node: number) => `N${node}` };
const leg = { from: 1, to: 2, metres: 1500, costMicros: 1_500_000, riders: ['A'] };
const ride = { passenger: 'A', party: 2, origin: 1, destination: 2, directMetres: 840, soloMicros: 840_000 };
const fare = { rideMetres: 2000, chargedMicros: 1_250_000, creditMicros: 100_000, recordedMicros: null };

test.each([
  [
    { type: 'RideRequested', time: 25_200, appears: 32_400, arriveBy: 34_200, ...ride },
    'Passenger A (a party of 2) booked a ride for 09:00:00 from node N1 to node N2, to arrive by 09:30:00: 840 m, 0.84 EUR alone.',
  ],
  [
    {
      type: 'PassengerRefused',
      passenger: 'A',
      reason: 'direction',
      figures: { angleDegrees: 34.217, limitDegrees: 20 },
    },
    'Shuttle 3 refused passenger A: direction (angle 34.22°, limit 20°).',
  ],
  [
    { type: 'LegRepriced', cause: 'new_riders', causedBy: ['B'], before: leg, after: { ...leg, riders: ['A', 'B'] } },
    'Shuttle 3 repriced the leg from node N1 to node N2, as passenger B joined: 1.50 km, 1.50 EUR shared by passengers A and B; it was 1.50 km with 1 rider.',
  ],
  [
    { type: 'LegRepriced', cause: 'cancellation', causedBy: ['A'], before: leg, after: null },
    'Shuttle 3 dropped its leg from node N1 to node N2, as passenger A cancelled.',
  ],
  [
    { type: 'PassengerAlighted', passenger: 'A', node: 2, lateSeconds: 130, ...fare },
    'Passenger A left shuttle 3 at node N2 after 2.00 km, 2 min 10 s late, and owed 1.25 EUR after a credit of 0.10 EUR.',
  ],
  [
    { type: 'RequestRejected', passenger: 'A', reason: 'same_place', detail: 'both ends are node 1.' },
    'Passenger A cannot be routed: both ends are node 1.',
  ],
  [
    { type: 'RequestRejected', passenger: 'A', reason: 'refund', detail: 'the fare is negative', record: { line: 2 } },
    'Passenger A was set aside (refund): the fare is negative.',
  ],
])('sentence %#', (event, sentence) => {
  expect(describeEvent({ shuttle: '3', ...event }, run)).toBe(sentence);
});

test.each(['paper', 'fair'])('every event of a %s run makes a whole sentence', (policy) => {
  const { open, events } = record(busyCase(100, { policy, size: 3 }));
  const recorded = open();
  const sentences = events.map((event) => describeEvent(event, recorded));
  expect(sentences.filter((text) => !/^[A-Z].*\.$/.test(text) || /undefined|NaN|null| {2}|_/.test(text))).toEqual([]);
});

test('money, nodes and times in the state are explained', () => {
  expect(describeValue(['leg', 'sharesMicros', 1], 1_250_000, run)).toBe('1250000 (1.25 EUR)');
  expect(describeValue(['drive', 'to'], 4, run)).toBe('4 (node N4)');
  expect(describeValue(['readyAt'], 61.5, run)).toBe('61.5 (00:01:01)');
  expect(describeValue(['seats'], 4, run)).toBe('4');
});
