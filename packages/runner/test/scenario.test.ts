import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '@shuttles/core';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadScenario, prepareRun, runScenario } from '../src/index.js';
import { ScenarioKeys, scenarioJsonSchema } from '../src/scenario/scenario-keys.js';
import { SCENARIO, street } from './street.js';

const inProject = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

test('only network and demand are required', async () => {
  expect(await loadScenario(street().file)).toMatchObject({
    network: { oneWay: 'respect', speedFactor: 1 },
    demand: { patience: 900, maxSnap: 250 },
    fleet: { size: 50, seats: 12, idle: 'wander', sightRadius: 200, dwell: 0 },
    policy: { name: 'paper', maxAngle: 20, maxDetour: 1.5, firstPathTolerance: 0, hailRadius: 3000, waitWeight: 6 },
    tariff: { costPerKm: 1, currency: 'EUR' },
    start: undefined,
    seed: 1,
  });
});

test.each(['07:15', '"07:15"', '7:15:00', '26100'])('start: %s is a quarter past seven', async (start) => {
  expect((await loadScenario(street(`start: ${start}`).file)).start).toBe(26100);
});

test('node ids stay as written, in a file and in --set', async () => {
  const { file } = street('fleet: { start: [007, 7] }');
  expect((await prepareRun(await loadScenario(file))).startNodes).toEqual([0, 1]);
  expect((await loadScenario(file, { set: ['fleet.start=[7, 007]'] })).fleet.start).toEqual(['7', '007']);
});

test('quoted numbers, capitals and no-break spaces are read as meant', async () => {
  const { fleet } = await loadScenario(street('fleet:\r\u00a0\u00a0size:\u00a0"3"\r  idle: Park').file);
  expect(fleet).toMatchObject({ size: 3, idle: 'park' });
});

const bomb = [...'bcdefghij'].map((name, at) => `${name}: &${name} [${Array(9).fill(`*${'abcdefghij'[at]}`)}]`);

test.each([
  ['fleet:\n  seets: 4', /line 4, fleet.seets: there is no such key.\nDid you mean seats\?/],
  ['seats: 4', /line 3, seats: .*\nIt belongs at fleet.seats/],
  ['__proto__: { seed: 2 }', /line 3, __proto__: there is no such key/],
  ['fleet: { seats: 0 }', /line 3, fleet.seats: 0 cannot.*\nWrite a whole number from 1 to 1000/],
  ['fleet: { seats: }', /fleet.seats: an empty value/],
  ['fleet: { size: 100001 }', /fleet.size: .*\n.* 1 to 100000/],
  ['fleet: { size: 1.000 }', /fleet.size: 1.000 cannot/],
  ['fleet: { dwell: .nan }', /fleet.dwell: .nan cannot/],
  ['fleet: { start: [c, z] }', /line 3, fleet.start: the map has no node "z".\nUse ids such as "007"/],
  ['fleet: { start: [c, []] }', /line 3, fleet.start: an empty list/],
  ['fleet: { size: 1, start: [c, d] }', /lists 2 nodes, and fleet.size is 1/],
  ['policy: { name: fare }', /policy.name: .*\nWrite one of "paper", "fair"/],
  ['policy: { file: none.mjs }', /line 3, policy.file: there is no file .*none.mjs/],
  ['policy: { name: fair, file: a.mjs }', /both name and file/],
  ['tariff: { currency: EUO }', /tariff.currency: .*\n.*ISO 4217/],
  ['start: 9999:00', /start: .*\n.*within 400 days/],
  ['seed: 1\nseed: 2', /line 4: seed is given twice/],
  ['fleet:\n\tsize: 1', /line 4: this is not valid YAML/],
  ['seed: 1\n---\nseed: 2', /line 4: a second document/],
  [`seed: ${'['.repeat(100_000)}`, /line 3: .*limit of 64 levels/],
  ['seed: &a [*a]', /limit of 64 levels/],
  [['a: &a [x]', ...bomb].join('\n'), /aliases repeat more than the limit/],
  ['#'.repeat(1_000_000), /larger than the limit of 1 MB/],
])('a wrong scenario is refused with its place, and nothing is written (%#)', async (lines, message) => {
  const { file, out } = street(lines);
  const failure = await runScenario(file, { out }).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
  expect(failure.message).toContain(file);
  expect(existsSync(out)).toBe(false);
});

test('a start long before the demand is refused, and one after it is warned of', async () => {
  const late = street('start: 0', { 'trips.csv': 'id,time,origin,destination\nA,700000,c,d\n' });
  await expect(runScenario(late.file)).rejects.toThrow(/line 3, start: it is more than 7 days before/);
  const { warnings } = await prepareRun(await loadScenario(street('start: 07:17').file));
  expect(warnings).toEqual([expect.stringContaining('2 of 3 passengers appear before start')]);
});

test('--set and --seed win over the file, the later over the earlier, and are named in faults', async () => {
  const { file } = street('fleet: { size: 3, seats: 4 }\nseed: 5');
  const scenario = await loadScenario(file, { set: ['fleet.size=7', 'fleet.size=8', 'seed=6'], seed: 9 });
  expect(scenario).toMatchObject({ fleet: { size: 8, seats: 4 }, seed: 9 });
  await expect(loadScenario(file, { set: ['flet.size=1'] })).rejects.toThrow(/^flet \(--set\).*\nDid you mean fleet/);
  await expect(loadScenario(file, { set: ['fleet.size'] })).rejects.toThrow('this is not key=value');
  await expect(loadScenario(file, { seed: 'x' })).rejects.toThrow(/^seed \(--seed\)/);
});

test('setting one of two alternatives takes the other away', async () => {
  const { network, demand } = await loadScenario(street().file, {
    set: ['network.town=2', 'demand.commuters.count=5'],
  });
  expect([network.file, network.town, demand.file, demand.commuters?.count]).toEqual([undefined, 2, undefined, 5]);
});

test("a policy's options are plain data, with sorted keys", async () => {
  const { file } = street('policy: { options: { z: [1.50], a: x } }');
  const { policy } = await loadScenario(file, { set: ['policy.options.__proto__.b=true'] });
  expect(JSON.stringify(policy.options)).toBe('{"__proto__":{"b":true},"a":"x","z":[1.5]}');
  expect({}).not.toHaveProperty('b');
});

test('paths may come from the environment', async () => {
  const { folder, file } = street('', {
    'scenario.yaml': 'network:\n  file: ${TEST_MAP}\ndemand:\n  file: ${TEST_TRIPS:-trips}.csv',
  });
  await expect(loadScenario(file)).rejects.toThrow(
    'line 2, network.file: the environment variable TEST_MAP is not set',
  );
  vi.stubEnv('TEST_MAP', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { network, demand } = await loadScenario(file);
  expect([network.file, demand.file]).toEqual([folder, join(folder, 'trips.csv')]);
});

test.each([
  ['EUR', 10_000],
  ['jpy', 1_000_000],
  ['KWD', 1000],
])('the minor unit of %s is %i millionths', async (currency, minorUnitMicros) => {
  const { settings } = await prepareRun(await loadScenario(street(`tariff: { currency: ${currency} }`).file));
  expect(settings.tariff).toEqual({ costPerKm: 1, currency: currency.toUpperCase(), minorUnitMicros });
});

test('each saved form of the same input gives the same bytes', async () => {
  const clean = await runScenario(street('fleet: { size: 2, dwell: 5 }').file);
  const json = {
    fleet: { dwell: 5, size: 2 },
    demand: { file: 'b.csv', columns: { time: 'når' } },
    network: { file: '.' },
  };
  const { file } = street('', {
    'scenario.yaml': Buffer.from(`\ufeff${JSON.stringify(json, null, '\t').replaceAll('\n', '\r\n')}`, 'utf16le'),
    'b.csv': 'id;når;origin;destination\nA;07:15;007;e\nB;07:16;7;d\nC;07:20;e;c\n',
  });
  expect((await runScenario(file)).head).toBe(clean.head);
});

test('examples/town.yaml is the bundled example', async () => {
  const scenario = await loadScenario(inProject('packages/runner/examples/town.yaml'));
  expect({ ...scenario, origin: null }).toEqual({ ...(await loadScenario()), origin: null });
});

test('the published JSON Schema is that of the codecs (vitest -u writes it)', () =>
  expect(`${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    inProject('docs/schemas/scenario.schema.json'),
  ));

test('the manual names every key', () => {
  const page = readFileSync(inProject('docs/scenario.md'), 'utf8');
  const leaves = ScenarioKeys.keys.filter((key) => key.includes('.') && !key.startsWith('demand.columns.'));
  expect(leaves.filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
});

test('no damaged scenario ends in anything but a run or an InputError', async () => {
  const { file } = street();
  const sound = `${SCENARIO}fleet:\n  size: 2\n  start: [007]\n  idle: park\n  dwell: 5\n  sightRadius: 9\npolicy: { name: fair, hailRadius: 900, options: &o { a: [1] } }\ntariff: { costPerKm: 2, currency: USD }\nstart: 07:15\nseed: 3\n`;
  const piece = fc.oneof(
    fc.constantFrom(
      ...'[]{}:,&*!|>\'"%@`#?-\n\t\0 09.é',
      '',
      '*o',
      '!!binary ',
      '---\n',
      '? ',
      '${',
      'null',
      '1e999',
      '<<: ',
    ),
    fc.string({ maxLength: 4 }),
  );
  const damage = fc.array(fc.tuple(fc.nat(sound.length), fc.nat(4), piece), { minLength: 1, maxLength: 3 });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(damage, async (edits) => {
      writeFileSync(
        file,
        edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), sound),
      );
      const outcome = await runScenario(file).then(
        () => 'run',
        (error) => (error instanceof InputError ? 'refused' : Promise.reject(error)),
      );
      outcomes.add(outcome);
    }),
    { numRuns: Number(process.env['SHUTTLES_TEST_RUNS'] ?? 600) },
  );
  expect([...outcomes].sort()).toEqual(['refused', 'run']);
});
