import { existsSync, readFileSync } from 'node:fs';
import { importRun, runScenario } from '@shuttles/runner';
import { parseHTML } from 'linkedom';
import { expect, test, vi } from 'vitest';
import { smallSweep } from './small-sweep.js';

const read = (file: string) => readFileSync(file, 'utf8');
const rowsOf = (file: string) =>
  read(file)
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));

test('each row is the run that its values and seed give alone', async () => {
  const { sweep, path } = smallSweep();
  const { combinations, files } = await sweep({ vary: ['fleet.size=1,2', 'policy.name=paper,fair'], set: ['seed=7'] });
  const [header = [], ...rows] = rowsOf(files.table);
  expect(header.slice(0, 4)).toEqual(['fleet.size', 'policy.name', 'seed', 'passengers']);
  expect(rows.map((row) => row.slice(0, 3).join(' '))).toEqual(
    ['1 paper', '1 fair', '2 paper', '2 fair'].flatMap((values) => [`${values} 7`, `${values} 8`]),
  );
  const alone = await runScenario(path('street.yaml'), { set: ['fleet.size=2', 'policy.name=fair'], seed: 8 });
  expect(combinations[3]?.runs[1]?.summary).toEqual(alone);
  expect(rows[7]?.[header.indexOf('head')]).toBe(alone.head);
  expect(read(files.means)).toContain('\n2,fair,delivered,2,2,2,2\n');
});

test('rides between zones are swept over seeds, though each seed places them anew on the map', async () => {
  const { sweep, path, write } = smallSweep();
  const collection = (features: object[]) => JSON.stringify({ type: 'FeatureCollection', features });
  const feature = (type: string, coordinates: unknown, properties = {}) => ({
    properties,
    geometry: { type, coordinates },
  });
  const corners = [
    [0, -1],
    [5, -1],
    [5, 1],
    [0, 1],
    [0, -1],
  ];
  const zone = (id: number) =>
    feature('Polygon', [corners.map(([east, north]) => [11 + id / 100 + east / 1000, 46 + north / 1000])], {
      LocationID: id,
    });
  write('zones.geojson', collection([zone(1), zone(2)]));
  write(
    'roads.geojson',
    collection(
      [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map((at) =>
        feature(
          'LineString',
          [at, at + 1].map((end) => [11.009 + end / 500, 46]),
        ),
      ),
    ),
  );
  write('rides.csv', 'pickup_time,dropoff_time,PULocationID,DOLocationID\n07:00,07:10,1,2\n07:05,07:15,2,1\n');
  await importRun(path('rides.csv'), {
    out: path('record'),
    network: { file: path('roads.geojson') },
    table: { zones: path('zones.geojson') },
  });
  write('street.yaml', 'network: { file: roads.geojson }\ndemand: { file: record }\npolicy: { name: fair }\n');
  const { combinations } = await sweep({ seeds: 3 });
  expect(combinations.flatMap(({ runs }) => runs.map(({ summary }) => summary.passengers))).toEqual([2, 2, 2, 2, 2, 2]);
});

test('--vary seed names the seeds, which are averaged over', async () => {
  const { combinations } = await smallSweep().sweep({ vary: ['seed=9,3'], seeds: undefined });
  expect(combinations.map(({ runs }) => runs.map(({ seed }) => seed))).toEqual([[9, 3]]);
});

test('two spellings of one value are run once, with a warning', async () => {
  const [onWarning, onProgress] = [vi.fn(), vi.fn()];
  const { combinations } = await smallSweep().sweep({ vary: ['fleet.dwell=5,5.0'], onWarning, onProgress });
  expect(onWarning.mock.calls).toEqual([['fleet.dwell=5.0 seed=1 is the same run as fleet.dwell=5 seed=1.']]);
  expect(onProgress).toHaveBeenLastCalledWith(expect.objectContaining({ done: 2, total: 2 }));
  expect(combinations).toHaveLength(2);
});

test.each([
  [{ vary: ['fleet.size=1,0'] }, 'fleet.size (--vary): 0 cannot be used here'],
  [{ vary: ['fleet.sise=1,2'] }, 'Did you mean size?'],
  [{ vary: ['fleet.start=[a],[z]'] }, 'fleet.start (--vary): the map has no node "z"'],
  [{ vary: ['demand.file=missing.csv'] }, 'there is no file missing.csv'],
  [{ vary: ['fleet.size'] }, 'this is not key=values'],
  [{ vary: ['fleet.size=1,,2'] }, 'a value is empty'],
  [{ vary: ['fleet.size=1,1'] }, '1 is listed twice'],
  [{ vary: ['fleet.size=1', 'fleet.size=2'] }, 'undoes an earlier --vary'],
  [{ vary: ['seed=1,2'] }, '--seeds chooses the seeds too'],
  [{ vary: ['policy.name=fair'], policyFile: 'mine.mjs' }, '--policy chooses the policy too'],
  [{ seeds: 60_000 }, 'this sweep has 120000 runs'],
  [{ seeds: 0 }, '--seeds: 0 is not a count'],
  [{ workers: 1.5 }, '--workers: 1.5 is not a count'],
])('%j is refused before anything runs', async (options, problem) => {
  const { sweep, path } = smallSweep();
  const executor = vi.fn();
  await expect(sweep({ ...options, executor })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(problem),
  });
  expect([executor.mock.calls, existsSync(path('out'))]).toEqual([[], false]);
});

test("a policy's variables do not carry over from one run to the next", async () => {
  const { sweep, path, write } = smallSweep();
  write('count.mjs', "let n = 0; export default { name: 'count', offer: () => ({ refuse: `r${Math.min(n++, 1)}` }) };");
  const { combinations } = await sweep({ policyFile: path('count.mjs') });
  expect(combinations.map(({ means }) => means['refusals.r0']?.low)).toEqual([1, 1]);
});

test("the report needs no other file, and users' text stays text in it and in the table", async () => {
  const { sweep } = smallSweep();
  const markup = '</script><img src=x>';
  const { files, combinations } = await sweep({ vary: [`policy.options.<b>=${markup},=1+1`, 'fleet.size=1,2'] });
  const { document } = parseHTML(read(files.report));
  expect(document.querySelectorAll('script, img, b, link, [src], [href]')).toHaveLength(0);
  expect(document.querySelector('.legend')?.textContent).toContain(markup);
  expect(document.querySelectorAll('figure:first-child circle')).toHaveLength(4);
  const run = combinations[0]?.runs[0];
  expect(document.querySelector('.runs tbody tr')?.textContent).toContain(`${run?.command}${run?.summary.head}`);
  expect(read(files.table)).toContain("\n'=1+1,1,1,");

  const alongX = await sweep({ vary: [`policy.options.<b>=<img src=x>,&lt;`], force: true });
  expect(parseHTML(read(alongX.files.report)).document.querySelectorAll('img, b')).toHaveLength(0);
});

test('a sweep with nothing varied and nobody served still has a report', async () => {
  const { sweep, write } = smallSweep();
  write('trips.csv', 'id,time,origin,destination\nAda,0,a,a\n');
  const { files } = await sweep({ vary: [], seeds: 1 });
  expect(read(files.means)).toContain('\nmeanWaitSeconds,0,,,\n');
  expect(read(files.report)).not.toMatch(/NaN|undefined/);
});

test('with costs, it sets service against them and names the smallest fleet that serves a share', async () => {
  const { sweep, write, path } = smallSweep();
  write('trips.csv', 'id,time,origin,destination,give_up\nAda,0,a,c,10\nBen,0,c,a,10\n');
  for (const [name, rows] of Object.entries({ one: 'x,a', two: 'x,a\ny,c', three: 'x,a\ny,c\nz,b' }))
    write(`${name}.csv`, `id,start\n${rows}`);
  const vary = [`fleet.file=${['three', 'two', 'one'].map((name) => path(`${name}.csv`))}`, 'demand.patience=5'];
  const set = ['policy.name=fair', 'fleet.idle=park', 'costs={ perKm: 2, perHour: 36 }'];
  const { smallestFleets, combinations, files } = await sweep({ vary, set, served: 0.9 });
  expect(combinations.map(({ means }) => means.operatingCost.mean)).toEqual([7, 6, 3]);
  expect(smallestFleets).toMatchObject([{ settings: ['demand.patience=5'], reached: true, shuttles: 2 }]);
  expect(read(files.report)).toContain('serves 90% with demand.patience=5 has 2 shuttles: 100.0 ± 0.0% served');
  expect(read(files.report)).toContain('aria-label="Served, %, against cost"');
  const tooFew = await sweep({ vary: [`fleet.file=${path('one.csv')}`], set, served: 0.9, force: true });
  expect(tooFew.smallestFleets).toMatchObject([{ reached: false, shuttles: 1 }]);
});
