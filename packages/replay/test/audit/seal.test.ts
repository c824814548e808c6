import { createHash, generateKeyPairSync, sign, verify } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseTariff, verifyStatement } from '../../src/index.js';
import { openRun, sealRun, statementOf, verifySeal } from '../../src/node.js';
import { leafHash, MerkleTree, rootAbove } from '../../src/seal/merkle-tree.js';
import { canonicalJson, signedBytes } from '../../src/seal/statement.js';
import {
  asImport,
  cancellation,
  chained,
  detour,
  folderOf,
  onStreet,
  randomCase,
  simulated,
  textOf,
  trip,
} from './runs.js';

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const newKeys = () =>
  generateKeyPairSync('ed25519', {
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  });
const { privateKey, publicKey } = newKeys();

const tariff = parseTariff(`
lines:
  - { name: Base, add: [1, 1.5] }
  - { name: Legs, add: 0.8, per: km, of: share }
  - { name: Night, percent: 10, when: { hours: "22:00-06:00" } }
`);

const recorded = ({ events, map }) => folderOf(textOf(chained(events)), map);

async function sealed(run, tariff?) {
  const folder = recorded(run);
  await sealRun(folder, { privateKey, tariff });
  return folder;
}

/** Every way to change, remove or add one value. */
function* changesOf(value) {
  if (value === null) return yield* [0, false];
  if (typeof value === 'boolean') return yield !value;
  if (typeof value === 'number') return yield* [value + 1, value - 1, String(value)];
  if (typeof value === 'string') {
    const others = [`${value} `, value.toUpperCase(), value.replace(/[^=](=?)$/, value.match(/0=?$/) ? '1$1' : '0$1')];
    return yield* others.filter((other) => other !== value);
  }
  const rebuilt = (entries) => (Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries));
  const entries = Object.entries(value);
  yield* [null, rebuilt([...entries, ['more', entries[0]?.[1] ?? 1]])];
  for (const [at, [name, item]] of entries.entries()) {
    yield rebuilt(entries.toSpliced(at, 1));
    for (const changed of changesOf(item)) yield rebuilt(entries.with(at, [name, changed]));
  }
}

describe('the Merkle tree', () => {
  const leaf = (hex) => digest(Buffer.from(`00${hex}`, 'hex'));
  const treeOf = (hashes, traced = -1) => {
    const tree = new MerkleTree(digest);
    hashes.forEach((hash, at) => tree.add(hash, at === traced));
    return tree.close();
  };

  test("has the roots of Certificate Transparency's test vectors", () => {
    const leaves = ['', '00', '10', '2021', '3031', '40414243', '5051525354555657', '606162636465666768696a6b6c6d6e6f'];
    expect([0, 1, 3, 7, 8].map((size) => treeOf(leaves.slice(0, size).map(leaf)).root)).toEqual([
      'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
      '6e340b9cffb37a989ca544e6bb780a2c78901d3fb33738768511a30617afa01d',
      'aeb6bcfe274b70a14fb067a5e5578264db0fa9b51af5e0ba159158f329e06e77',
      'ddb89be403809e325750d3d263cd78929c2942b7942a34b77e122c9594a74c8c',
      '5dc9da79a70659a9ad559cb701ded9a2ab9d823aad2f4960cfe370eff4604328',
    ]);
    expect(leafHash(' !', digest)).toBe(leaf('2021'));
  });

  test('gives each leaf a path that fits its own place and no other', () => {
    for (let size = 1; size <= 18; size++) {
      const hashes = Array.from({ length: size }, (_, at) => leafHash(String(at), digest));
      hashes.forEach((hash, at) => {
        const { root, path } = treeOf(hashes, at);
        const places = [...hashes.keys(), size].filter(
          (index) => rootAbove(hash, { ...path, index }, size, digest) === root,
        );
        expect([path.index, places]).toEqual([at, [at]]);
      });
    }
  });
});

test('every statement of a sealed run verifies, and the seal fits the log', () =>
  fc.assert(
    fc.asyncProperty(randomCase(), fc.boolean(), async (given, priced) => {
      const folder = await sealed(simulated(given), priced ? tariff : undefined);
      expect(await verifySeal(folder, publicKey)).toMatchObject({ ok: true, seal: { statements: given.trips.length } });
      for (const id of openRun(folder).passengerIds().slice(0, 4)) {
        expect(verifyStatement(JSON.stringify(await statementOf(folder, id)), publicKey).fault).toBeNull();
      }
    }),
    { numRuns: 12 },
  ));

test('a statement holds its own derivation, with a credit where a quote was kept', async () => {
  const { statement, seal } = await statementOf(await sealed(cancellation()), 'B');

  expect(statement).toMatchObject({
    pickup: { time: '00:03:20', place: 'node n2' },
    chargeMicros: 1_500_000,
    split: { legs: [{ metres: 3000, seatsTaken: 1, shareMicros: 3_000_000 }], creditMicros: 1_500_000 },
  });
  expect(verify(null, signedBytes(seal), publicKey, Buffer.from(seal.signature, 'hex'))).toBe(true);
});

test("a statement holds nobody else's id, place, time or fare, nor what salts theirs", async () => {
  const folder = await sealed(
    onStreet([trip('Ann', 0, 6), trip('Bob', 1, 4), trip('Cyd', 2, 5, { party: 3 })]),
    tariff,
  );
  const [ann, ...others] = await Promise.all(['Ann', 'Bob', 'Cyd'].map((id) => statementOf(folder, id)));
  const { secret } = JSON.parse(readFileSync(join(folder, 'seal.json'), 'utf8'));
  const theirs = others.flatMap(({ statement: { passenger, salt, pickup, dropoff, chargeMicros } }) => [
    ...[passenger, salt, pickup.time, dropoff.time, pickup.place, dropoff.place].map((text) => `${text}"`),
    `:${chargeMicros}`,
  ]);

  expect(ann.statement.split.legs.map((leg) => leg.seatsTaken)).toEqual([1, 2, 5, 4, 1]);
  expect([...theirs, secret].filter((text) => JSON.stringify(ann).includes(text))).toEqual([]);
});

test('the same key gives the same seal, and another key other salts', async () => {
  const folder = await sealed(detour());
  const before = await statementOf(folder, 'A');
  expect(await sealRun(folder, { privateKey })).toEqual(before.seal);
  await sealRun(folder, newKeys());
  expect((await statementOf(folder, 'A')).statement.salt).not.toBe(before.statement.salt);
});

test('any value of a statement that is changed, removed or added fails', async () => {
  const sound = await statementOf(await sealed(detour(), tariff), 'B');
  const changes = [...changesOf(sound)].map((changed) => JSON.stringify(changed));

  expect(changes.length).toBeGreaterThan(400);
  expect(changes.filter((json) => verifyStatement(json, publicKey).ok)).toEqual([]);
});

test('a statement may be laid out anew, but not so that a reader sees another value', async () => {
  const sound = await statementOf(await sealed(detour()), 'A');
  const json = canonicalJson(sound);
  const check = (text, key = publicKey) => verifyStatement(text, key).fault?.check;

  expect(check(json.replace('"A"', ' "\\u0041"\r\n'))).toBeUndefined();
  expect(check(json.replace('"chargeMicros"', '"chargeMicros":1,"chargeMicros"'))).toBe('syntax');
  expect(check(json.replace('"reason":null', '"reason":1e999'))).toBe('path');
  expect(check(json.slice(0, -1))).toBe('syntax');
  expect([newKeys().publicKey, ''].map((key) => check(json, key))).toEqual(['key', 'key']);
});

test.each([
  ["a leg's cost", ({ split }) => (split.legs[0].metres += 1)],
  ["a leg's share", ({ split }) => (split.legs[1].seatsTaken = 3)],
  ['the credit', ({ split }) => (split.quoteMicros = 6_000_000)],
  ['the fare', ({ split }) => (split.fareMicros += 10_000)],
  ['the rounding', ({ split }) => (split.roundingMicros = 1)],
  ['the charge', (statement) => (statement.chargeMicros += 10_000)],
  ['the split of the legs', (statement) => (statement.split = null)],
  ['the price under a tariff', (statement) => (statement.priced = null)],
  ['the price under the tariff', ({ priced }) => (priced.ride.clock = 43_200)],
  ['the verdict', ({ priced }) => (priced.verdict = priced.verdict === 'ok' ? 'unchecked' : 'ok')],
])('a wrong sum fails even when the holder of the key signs it: %s', async (what, spoil) => {
  const { statement, seal } = await statementOf(await sealed(detour(), tariff), 'A');
  spoil(statement);
  Object.assign(seal, { root: leafHash(canonicalJson(statement), digest), statements: 1 });
  seal.signature = sign(null, signedBytes(seal), privateKey).toString('hex');
  const { fault } = verifyStatement(JSON.stringify({ statement, path: { index: 0, hashes: [] }, seal }), publicKey);

  expect(fault).toEqual({ check: 'arithmetic', problem: expect.stringContaining(`${what} does not follow`) });
});

test('a seal fails with another key, with any value changed, and beside another log', async () => {
  const folder = await sealed(asImport(detour(), 'recorded'), parseTariff('lines: [{ add: 5 }]'));
  const file = join(folder, 'seal.json');
  const sound = readFileSync(file, 'utf8');
  expect((await verifySeal(folder, newKeys().publicKey)).sealFault.check).toBe('key');

  for (const changed of changesOf(JSON.parse(sound))) {
    writeFileSync(file, JSON.stringify(changed));
    expect([changed, (await verifySeal(folder, publicKey)).ok]).toEqual([changed, false]);
  }

  const other = recorded(cancellation());
  writeFileSync(join(other, 'seal.json'), sound);
  expect((await verifySeal(other, publicKey)).sealFault.check).toBe('head');
  await expect(statementOf(other, 'B')).rejects.toThrow('it was made for another log');
});

test('a run that does not verify is not sealed', async () => {
  const { events, map } = detour();
  events.find((event) => event.type === 'PassengerAlighted').chargedMicros += 10_000;
  const folder = recorded({ events, map });

  await expect(sealRun(folder, { privateKey })).rejects.toThrow('the run does not verify');
  expect(existsSync(join(folder, 'seal.json'))).toBe(false);
});
