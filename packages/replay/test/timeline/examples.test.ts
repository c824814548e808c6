import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { formatClock, formatMoney, seatsTaken } from '@shuttles/core';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { busyCase, record } from './recorded.js';

const examples = fileURLToPath(new URL('../../examples', import.meta.url));

/** Bundling lets an example find the packages' sources, so that no build is needed. */
function runExample(name: string) {
  const recorded = record(busyCase(60, { policy: 'paper', size: 3 }));
  const outfile = join(recorded.folder, 'example.mjs');
  const options = { bundle: true, format: 'esm', platform: 'node', conditions: ['shuttles-source'] } as const;
  buildSync({ ...options, entryPoints: [join(examples, name)], outfile });
  const output = execFileSync(process.execPath, [outfile, recorded.folder], { encoding: 'utf8' });
  return { ...recorded, lines: output.trimEnd().split('\n') };
}

test('the page shows every example, exactly', () => {
  const page = readFileSync(new URL('../../../../docs/library.md', import.meta.url), 'utf8');
  const shown = [...page.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  expect(shown.sort()).toEqual(
    readdirSync(examples)
      .map((name) => readFileSync(join(examples, name), 'utf8'))
      .sort(),
  );
});

test('refusals.js', () => {
  const { lines, events } = runExample('refusals.js');
  const refusals = events.filter(({ type }) => type === 'PassengerRefused').slice(0, 5);
  expect(lines.map((line) => line.split(':')[0])).toEqual(
    refusals.map(({ seq, shuttle, passenger }) => `${seq} Shuttle ${shuttle} refused passenger ${passenger}`),
  );
});

test('queue.js', () => {
  const { lines, events } = runExample('queue.js');
  expect(lines).toContainEqual(expect.stringMatching(/^00:20:00 {2}[1-9]\d* waiting, \d+ riding$/));
  expect(lines.at(-1)).toBe(`${formatClock(events.at(-1).time)}  0 waiting, 0 riding`);
});

test('fullest.js', () => {
  const { lines, states } = runExample('fullest.js');
  const most = Math.max(...states.slice(2).map(({ shuttles }) => seatsTaken(shuttles.get('1'))));
  expect(lines).toEqual([`Shuttle 1 carried at most ${most} people.`]);
});

test('own-fold.js', () => {
  const { lines, events } = runExample('own-fold.js');
  const legsOf = (id) => events.filter(({ type, riders }) => type === 'LegCompleted' && riders.includes(id)).length;
  const riders = events.filter(({ type }) => type === 'PassengerAlighted').map(({ passenger }) => passenger);
  const [most] = riders.toSorted((one, other) => legsOf(other) - legsOf(one));
  expect(lines).toEqual([`${most} paid for ${legsOf(most)} legs.`]);
});

test('fare-history.js', () => {
  const { lines, events } = runExample('fare-history.js');
  const { fareMicros } = events.find(({ type }) => type === 'PassengerAlighted');
  expect(lines.at(-1)).toContain(`: ${formatMoney(fareMicros, events[0].settings.tariff)} EUR, with`);
});

test('rewind.js', () => {
  const { lines, events } = runExample('rewind.js');
  const clocks = lines.map((line) => line.split(' ')[0]);
  expect(clocks).toEqual(clocks.toSorted().reverse());
  expect([clocks[0], clocks.at(-1)]).toEqual([formatClock(events[0].time + 600), formatClock(events[0].time)]);
});
