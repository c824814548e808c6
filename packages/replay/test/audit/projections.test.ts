import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { initialState } from '@shuttles/core';
import { applyEvent } from '@shuttles/core/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { projectionFiles, projectRun, summaryOf } from '../../src/index.js';
import { openRun } from '../../src/node.js';
import { formatCsv } from '../../src/projections/csv.js';
import { writeProjections } from '../../src/projections/disk/write-projections.js';
import { chained, detour, folderOf, load, onStreet, project, randomCase, simulated, textOf, trip } from './runs.js';

describe('the files of a run', () => {
  it('hold each passenger and each shuttle', () => {
    const files = projectionFiles(project(detour()));
    expect(files['passengers.csv'].split('\n')).toEqual([
      'id,status,shuttle,appeared_s,boarded_s,alighted_s,walk_m,ride_m,direct_m,late_s,quote,fare,solo_fare,last_refusal,party_size,reason,recorded_fare',
      'A,delivered,1,0,0,720,0,7200,6000,0,6.00,6.40,6.00,,1,,',
      'B,delivered,1,0,100,260,0,1600,1600,0,0.80,0.80,1.60,,1,,',
      'C,gave_up,,0,,,,,3000,,,,3.00,backwards,1,backwards,',
      '',
    ]);
    expect(files['shuttles.csv']).toBe(
      'id,seats,trips,riders,loaded_m,empty_m,revenue,occupancy,most_aboard\n1,12,1,2,7200,0,7.20,1.222,2\n',
    );
  });

  it('list passengers in the order of the input, with ids as text', () => {
    const ids = ['__proto__', '007', '7', '12345678901234567890', '=1+1'];
    const run = onStreet(ids.map((id, row) => trip(id, 0, row, { appears: 100 - row })));
    const rows = projectionFiles(project(run))['passengers.csv'].trimEnd().split('\n').slice(1);
    expect(rows.map((row) => row.split(',')[0])).toEqual([
      '__proto__',
      '"007"',
      '7',
      '"12345678901234567890"',
      "'=1+1",
    ]);
    expect(rows[0]).toBe('__proto__,unroutable,,100,,,,,,,,,,,1,same_place,');
  });

  it('come out the same from the log as from the simulation', async () => {
    const run = detour();
    const lines = chained(run.events);
    const folder = folderOf(textOf(lines), run.map);
    writeProjections(folder, await projectRun(openRun(folder)));
    const live = Object.assign(project(run), { head: JSON.parse(lines.at(-1)).hash });
    for (const [name, text] of Object.entries(projectionFiles(live)))
      expect(readFileSync(join(folder, name), 'utf8')).toBe(text);
  });

  it('name the line of an event that cannot be', async () => {
    const { events, map } = detour();
    events[2].passenger = 'B';
    const folder = folderOf(textOf(chained(events)), map);
    await expect(projectRun(openRun(folder))).rejects.toThrow(/line 4: passenger B has already asked/);
  });
});

describe('the summary', () => {
  it('has the figures that can be worked out by hand', () => {
    expect(summaryOf(project(detour()))).toMatchObject({
      ...{ passengers: 3, delivered: 2, gaveUp: 1, late: 0, servedShare: 0.666667, lateShare: 0 },
      ...{ meanWaitSeconds: 50, medianWaitSeconds: 50, p90WaitSeconds: 90, meanRideSeconds: 440 },
      ...{ detourRatio: 1.157895, pooledShare: 1, loadedKm: 7.2, emptyKm: 0, occupancy: 1.222222 },
      ...{ meanFare: 3.6, meanSoloFare: 3.8, fareToSolo: 0.947368, revenue: 7.2, aboveQuote: 1, aboveSolo: 1 },
      ...{ refusals: { backwards: 1 }, gaveUpReasons: { backwards: 1 }, finished: true },
    });
  });

  it('counts a party as one passenger on several seats, and empty driving apart', () => {
    const run = onStreet([trip('A', 1, 3, { party: 3 })], { policy: 'fair' });
    expect(summaryOf(project(run))).toMatchObject({
      ...{ passengers: 1, people: 3, pooledShare: 0, loadedKm: 2, emptyKm: 1, occupancy: 2, loadedOccupancy: 3 },
    });
  });

  it('counts the late', () => {
    expect(summaryOf(project(onStreet([trip('A', 0, 6, { due: 599 })])))).toMatchObject({ late: 1, lateShare: 1 });
  });

  it('gives no mean of nothing', () => {
    expect(summaryOf(project(onStreet([])))).toMatchObject({
      servedShare: null,
      medianWaitSeconds: null,
      meanFare: null,
    });
  });

  it('says how far an unfinished run has come', async () => {
    const { events, map } = detour();
    const run = await load({ events: events.filter((event) => event.time <= 100), map });
    expect(summaryOf(await projectRun(run))).toMatchObject({ finished: false, underWay: 3, delivered: 0 });
  });

  it("agrees with the reducers' totals on random towns", () =>
    fc.assert(
      fc.property(randomCase(), (given) => {
        const run = simulated(given);
        const state = initialState();
        for (const event of run.events) applyEvent(state, event);
        const { loadedMetres, emptyMetres, chargedMicros, ...counts } = state.totals;
        const summary = summaryOf(project(run));
        expect(summary).toMatchObject({ ...counts, underWay: 0, revenue: chargedMicros / 1e6 });
        expect(summary.loadedKm).toBeCloseTo(loadedMetres / 1000, 7);
        expect(summary.emptyKm).toBeCloseTo(emptyMetres / 1000, 7);
      }),
      { numRuns: 40 },
    ));
});

describe('CSV', () => {
  it.each([
    ['=1+1', "'=1+1"],
    ['+39 0461', "'+39 0461"],
    ['-2+3', "'-2+3"],
    ['@home', "'@home"],
    ['\t=1', '"\'\t=1"'],
    ["'=1+1", "''=1+1"],
    ["O'Brien", "O'Brien"],
    ['a;=1', '"a;=1"'],
    ['say "hi",\nthen', '"say ""hi"",\nthen"'],
    ['-0.25', '-0.25'],
    [-3, '-3'],
    [null, ''],
  ])('writes %j as %j', (cell, written) => expect(formatCsv([[cell, 1]])).toBe(`${written},1\n`));

  it('never writes two texts alike', () => {
    const text = fc.string({ unit: fc.constantFrom(...'\'=-" 07'), maxLength: 3 });
    const read = (cell) => formatCsv([[cell]]).replace(/^"(.*)"\n$/, (_, inner) => `${inner.replaceAll('""', '"')}\n`);
    const texts = new Set(fc.sample(text, 3000));
    expect(new Set([...texts].map(read)).size).toBe(texts.size);
  });
});
