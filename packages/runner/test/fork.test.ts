import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sha256 } from '@shuttles/log/internal/node';
import { verifyRun } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { verifyDecisions } from '../src/decisions/verify-decisions.js';
import { forkInMemory } from '../src/fork/fork-run.js';
import { forkRun, runScenario } from '../src/index.js';
import { street } from './street.js';

const TRIPS = `id,time,origin,destination,party_size,booked_at,cancel_at
A,100,007,e,1,,
B,160,7,d,2,,
C,400,e,c,1,50,
D,500,d,007,1,120,300
E,520,c,c,1,,
F,600,c,7,1,,
`;

const logOf = (folder: string) => readFileSync(join(folder, 'events.jsonl'), 'utf8');
const faultIn = async (folder: string) => (await verifyRun(openRun(folder), { sha256 })).fault;

async function parentRun(policy = 'paper', policyFile?: string) {
  const lines = `fleet: { size: 2, start: [007, d], dwell: 20 }\npolicy: { name: ${policy} }`;
  const { file, folder, out: parent } = street(lines, { 'trips.csv': TRIPS });
  await runScenario(file, { out: parent, policyFile });
  for (const name of ['scenario.yaml', 'trips.csv', 'nodes.csv', 'run/summary.json', 'run/passengers.csv'])
    rmSync(join(folder, name));
  const warnings: string[] = [];
  let forks = 0;
  async function fork(moment, options = {}, from = parent) {
    const out = join(folder, `fork-${++forks}`);
    return { out, ...(await forkRun(from, moment, { out, onWarning: (text) => warnings.push(text), ...options })) };
  }
  return { parent, run: openRun(parent), fork, warnings };
}

test.each(['paper', 'fair'])('%s: with nothing changed, a fork at any event is the same bytes', async (policy) => {
  const { parent, run, fork } = await parentRun(policy);
  expect(run.find({ types: ['PassengerBoarded'] }).length).toBeGreaterThan(2);
  for (let seq = 1; seq <= run.length; seq++) expect(logOf((await fork({ seq })).out)).toBe(logOf(parent));
  expect(logOf((await fork({ at: 222 }, { set: ['fleet.dwell=20', `policy.name=${policy}`] })).out)).toBe(
    logOf(parent),
  );
});

test('a change is recorded after the step that holds the event', async () => {
  const { parent, run, fork } = await parentRun();
  const [inserted] = run.find({ types: ['OriginInserted'] });
  const { out, seq } = await fork({ seq: inserted.seq }, { set: ['policy.maxAngle=30'] });
  expect([run.eventAt(seq).step, run.eventAt(seq + 1).step]).toEqual([inserted.step, inserted.step + 1]);
  expect(logOf(out).split('\n', seq)).toEqual(logOf(parent).split('\n', seq));
  expect(openRun(out).eventAt(seq + 1)).toMatchObject({ type: 'RunForked', settings: { policy: { maxAngle: 30 } } });
});

test('a change at a time takes effect no earlier', async () => {
  const { fork } = await parentRun();
  const { out, seq } = await fork({ at: 333 }, { set: ['fleet.sightRadius=5000'] });
  expect(openRun(out).eventAt(seq + 1)).toMatchObject({ type: 'RunForked', time: 333 });
});

test.each(['paper', 'fair'])(
  '%s: any fork verifies with its decisions, or is refused for a stated reason',
  async (policy) => {
    const { run, fork } = await parentRun(policy);
    const changes = [
      'seed=9',
      'policy.name=fair',
      'policy.name=paper',
      'policy.maxDetour=1',
      'fleet.idle=park',
      'fleet.idle=seek',
      'fleet.dwell=90',
      'fleet.dwell=0',
      'fleet.sightRadius=1500',
      'fleet.size=1',
      'fleet.size=4',
    ];
    const moments = fc.oneof(
      fc.record({ seq: fc.integer({ min: 1, max: run.length }) }),
      fc.record({ at: fc.nat(900) }),
    );
    await fc.assert(
      fc.asyncProperty(
        moments,
        fc.subarray(changes),
        fc.subarray([...'ABCDEF'], { maxLength: 1 }),
        fc.subarray(['1', '2'], { maxLength: 1 }),
        async (moment, set, without, withoutShuttles) => {
          const outcome = await fork(moment, { set, without, withoutShuttles }).catch((error: Error) => error);
          if (outcome instanceof Error) expect(outcome.message).toMatch(/could void the promises|had finished/);
          else {
            expect(await faultIn(outcome.out)).toBeNull();
            expect((await verifyDecisions(openRun(outcome.out))).difference).toBeNull();
          }
        },
      ),
      { numRuns: Number(process.env['SHUTTLES_TEST_RUNS'] ?? 100) },
    );
  },
);

test('leaving out someone who has come moves the fork back, and leaves no trace of them', async () => {
  const { run, fork, warnings } = await parentRun('fair');
  const { out, seq, summary } = await fork({ at: 450 }, { without: ['F', 'B'] });
  expect(seq).toBe(run.find({ passenger: 'B' })[0].seq - 1);
  expect(warnings).toEqual([expect.stringContaining('passenger B had already come')]);
  expect(openRun(out).find({ passenger: 'B' })).toMatchObject([{ type: 'RunForked', without: ['B', 'F'] }]);
  expect(summary.passengers).toBe(4);
  expect(logOf((await fork({ seq: seq + 1 }, {}, out)).out)).toBe(logOf(out));
  await fork({ seq: 1 }, {}, out);
  expect(warnings.at(-1)).toContain('is itself a fork');
});

test('a withdrawn shuttle finishes the rides that it has promised, and takes no more', async () => {
  const { run, fork } = await parentRun('fair');
  const [{ shuttle, seq }] = run.find({ types: ['OfferAccepted'], passenger: 'A' });
  const { out, summary } = await fork({ seq }, { withoutShuttles: [shuttle] });
  const child = openRun(out);
  const [forked, withdrawn] = child.find({ types: ['RunForked', 'ShuttleWithdrawn'] });
  expect([forked.settings.fleet.size, withdrawn.shuttle, withdrawn.step]).toEqual([1, shuttle, forked.step]);
  const later = child.find({ shuttle }).filter((event) => event.seq > withdrawn.seq);
  expect(later.filter(({ type }) => type === 'PassengerAlighted').map(({ passenger }) => passenger)).toContain('A');
  expect(later.filter((event) => event.type === 'OriginInserted' || event.purpose === 'wander')).toEqual([]);
  expect(summary.stranded).toBe(0);
  await expect(fork({ seq: withdrawn.seq + 1 }, { withoutShuttles: [shuttle] }, out)).rejects.toThrow('is not at work');
});

test.each([
  ['paper', 5],
  ['fair', 5],
  ['fair', 1],
])('%s: a fork from the start to %i shuttles gives the trips of a new run', async (policy, size) => {
  const { file, folder } = street(`fleet: { size: 3 }\npolicy: { name: ${policy}, hailRadius: 1500 }`, {
    'trips.csv': TRIPS,
  });
  const [parent, fresh, out] = ['parent', 'fresh', 'fork'].map((name) => join(folder, name));
  const set = [`fleet.size=${size}`];
  await runScenario(file, { out: parent });
  const { refusals } = await runScenario(file, { out: fresh, set });
  expect((await forkRun(parent, { seq: 1 }, { out, set })).summary.refusals).toEqual(refusals);
  expect(readFileSync(join(out, 'passengers.csv'), 'utf8')).toBe(readFileSync(join(fresh, 'passengers.csv'), 'utf8'));
});

test('a fork in memory is the fork on disk', async () => {
  const { parent, fork } = await parentRun('fair');
  const changes = { set: ['fleet.size=3'], without: ['F'] };
  const { run } = await forkInMemory(parent, { at: 200 }, changes, () => undefined);
  expect(run.eventAt(run.length).hash).toBe((await fork({ at: 200 }, changes)).summary.head);
});

test.each([
  [{ set: ['fleet.seats=3'] }, 'the shuttles are already on the road'],
  [{ withoutShuttles: ['9'] }, 'there is no shuttle "9"'],
  [{ withoutShuttles: ['1', '2'] }, 'no shuttle would be left'],
  [{ set: ['fleet={ idle: park }'] }, 'the shuttles are already on the road'],
  [{ set: ['tariff.costPerKm=2'] }, 'fares already quoted'],
  [{ set: ['policy.maxAngel=2'] }, 'Did you mean maxAngle?'],
  [{ set: ['fleet.dwell=0'] }, 'another fleet.dwell could void the promises'],
  [{ set: ['policy.name=paper'] }, 'paper, which makes no promises, could void'],
  [{ without: ['Z'] }, 'there is no passenger "Z"'],
])('%j is refused', async (options, message) => {
  const { fork } = await parentRun('fair');
  await expect(fork({ at: 200 }, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});

test('a policy from a file must be given again', async () => {
  const policyFile = fileURLToPath(new URL('../examples/soonest.mjs', import.meta.url));
  const { parent, fork } = await parentRun('paper', policyFile);
  await expect(fork({ at: 200 })).rejects.toThrow('Give that file again with --policy');
  expect(logOf((await fork({ at: 200 }, { policyFile })).out)).toBe(logOf(parent));
  expect((await fork({ at: 200 }, { set: ['policy.name=fair'] })).summary.policy).toBe('fair');
});

test('a log cut in the middle of a step forks from the step before, with a warning', async () => {
  const { parent, run, fork, warnings } = await parentRun('fair');
  const [{ seq: cut }] = run.find({ types: ['OriginInserted'], passenger: 'B' });
  writeFileSync(join(parent, 'events.jsonl'), `${logOf(parent).split('\n', cut).join('\n')}\n{"seq":`);
  const { out, seq, summary } = await fork({ seq: cut });
  expect(seq).toBe(cut - 1);
  expect(warnings).toContainEqual(expect.stringContaining('are unknown'));
  expect(summary.passengers).toBe(4);
  expect(await faultIn(out)).toBeNull();
});

test('an edited log is not given fresh hashes', async () => {
  const { parent, fork } = await parentRun();
  writeFileSync(join(parent, 'events.jsonl'), logOf(parent).replace('"party":2', '"party":1'));
  await expect(fork({ at: 300 })).rejects.toThrow('Only a run that verifies can be forked');
});
