import { execFileSync } from 'node:child_process';
import { createPrivateKey } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseTariff, verifyStatement } from '@shuttles/replay';
import { sealRun } from '@shuttles/replay/node';
import { expect, test } from 'vitest';
import { needsProgram } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { chained, folderOf, onStreet, textOf, trip } from '../../../packages/replay/test/audit/runs.js';
import { shuttles } from './cli.js';
import { eventually, openPage } from './view/open-page.js';

const RIDER = 'Ann <b>&</b> </script>';

/** She rides from n0 to n6. Bartholomew shares it from n1 to n7, up a side road. */
function sealedRide(context, ...flags: string[]) {
  const program = needsProgram(context, 'openssl', 'OPENSSL');
  const cwd = scratchFolder();
  const openssl = (line: string) => execFileSync(program, line.split(' '), { cwd, encoding: 'utf8' });
  for (const name of ['own', 'other']) {
    openssl(`genpkey -algorithm ed25519 -out ${name}.pem`);
    openssl(`pkey -in ${name}.pem -pubout -out ${name}.pub`);
  }
  const { events, map } = onStreet([trip(RIDER, 0, 6), trip('Bartholomew', 1, 7)]);
  cpSync(folderOf(textOf(chained(events)), map), join(cwd, 'run'), { recursive: true });
  const command = (...args: string[]) => shuttles(args, { cwd });
  expect(command('seal', 'run', '--key', 'own.pem', ...flags)).toMatchObject({ status: 0, stderr: '' });
  const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
  const write = (name: string, text: string | Buffer) => writeFileSync(join(cwd, name), text);
  const statement = (name: string) => (command('statement', 'run', '--passenger', RIDER, '--out', name), read(name));
  return { cwd, command, openssl, read, write, statement };
}

/** A copy of the JSON for each of its values, with that one changed. */
function* withEachValueChanged(value) {
  if (typeof value !== 'object' || value === null) {
    yield typeof value === 'string' ? value.replace(/.?$/, (last) => (last === '0' ? '1' : '0')) : value + 1;
    return;
  }
  for (const key of Object.keys(value)) {
    for (const changed of withEachValueChanged(value[key]))
      yield Array.isArray(value) ? value.with(Number(key), changed) : { ...value, [key]: changed };
  }
}

test("a statement verifies with openssl's key and nothing else, and with no other key or value", (context) => {
  const { command, read, write, statement } = sealedRide(context, '--tariff', 'distance-and-time');
  const json = statement('ann.json');
  const alone = scratchFolder();
  writeFileSync(join(alone, 'ann.json'), json);
  writeFileSync(join(alone, 'key.pem'), read('own.pub'));

  const { status, stdout } = shuttles(['verify', 'ann.json', '--key', 'key.pem'], { cwd: alone });
  expect(status).toBe(0);
  expect(stdout).toMatch(/Leg 2 +1600.000 +1.600000 +1 of 2 +0.800000\n/);
  // 1.50 + 6 km at 0.80 + 12 min at 0.10, less a quarter, plus 1.00 for the night, is 6.625.
  expect(stdout).toMatch(/By the tariff +6.70\n +Charged +6.40\n +Verdict +UNDERCHARGED/);
  expect(json).not.toMatch(/Bartholomew|"n[17]"|node n[17]|secret/);

  expect(command('verify', 'ann.json', '--key', 'other.pub')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('names another key'),
  });
  write('dearer.json', json.replace('"chargeMicros": 6400000', '"chargeMicros": 6700000'));
  expect(command('verify', 'dearer.json', '--key', 'own.pub').status).toBe(1);
  const forgeries = [...withEachValueChanged(JSON.parse(json))].map((forged) => JSON.stringify(forged));
  expect(forgeries.length).toBeGreaterThan(100);
  expect(forgeries.filter((forged) => verifyStatement(forged, read('own.pub')).ok)).toEqual([]);
});

test('a seal fits its own log and key, and openssl checks its signature as the manual says', (context) => {
  const { command, openssl, read, write } = sealedRide(context);
  expect(command('verify', 'run', '--key', 'own.pub').stdout).toContain('The seal fits this log');
  expect(command('verify', 'run', '--key', 'other.pub').status).toBe(1);

  const { signature, ...signed } = JSON.parse(read('run/seal.json'));
  delete signed.secret;
  write('signed.txt', `Shuttles seal\n${JSON.stringify(signed, Object.keys(signed).sort())}`);
  write('signature', Buffer.from(signature, 'hex'));
  expect(openssl('pkeyutl -verify -pubin -inkey own.pub -rawin -in signed.txt -sigfile signature')).toMatch(/Success/);

  write('run/events.jsonl', textOf(chained(onStreet([trip(RIDER, 0, 5)]).events)));
  expect(command('verify', 'run', '--key', 'own.pub')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('made for another log'),
  });
});

// A seal is checked by working out its statements again, so a change to these roots breaks every seal already made.
test('a frozen run is sealed to the root that it has always had', async () => {
  const pkcs8 = Buffer.from(`302e020100300506032b657004220420${'00'.repeat(32)}`, 'hex');
  const privateKey = createPrivateKey({ key: pkcs8, format: 'der', type: 'pkcs8' });
  const tariff = parseTariff('lines: [{ add: 1.50 }, { add: 0.80, per: km, of: share }, { atLeast: 2 }]');
  const roots = [];
  for (const [name, options] of Object.entries({
    'format-1/fair': {},
    'format-1/import': { tariff },
    'format-2/service': {},
    'format-2/zones': { tariff },
  })) {
    const folder = scratchFolder();
    cpSync(new URL(`fixtures/${name}`, import.meta.url), folder, { recursive: true });
    roots.push((await sealRun(folder, { privateKey, ...options })).root);
  }
  expect(roots).toMatchInlineSnapshot(`
    [
      "e48605439000b67d90df1c05947211dd0a723ba2f9927f879b68cfe45312d867",
      "e2b1d99d533f95c05df7a58564312cdef6e91527470520fdffcfd6f1ef59e8a2",
      "0678a19cd1ebedec9c5955023c7d3380963ac378b79154f36e633a4bb2e2dff5",
      "f43d715d67088a19d997f8e98dcd589dad10fc4c8bcc13840acbcb0abfdf523b",
    ]
  `);
});

test('a key that cannot sign is refused with the remedy', (context) => {
  const { command, openssl } = sealedRide(context);
  openssl('genpkey -algorithm ed448 -out ed448.pem');
  openssl('pkey -in own.pem -aes256 -passout pass:sesame -out locked.pem');
  const problems = { 'own.pub': /is a public key/, 'ed448.pem': /must be Ed25519/, 'locked.pem': /KEY_PASSPHRASE/ };
  for (const [key, problem] of Object.entries(problems))
    expect(command('seal', 'run', '--key', key)).toMatchObject({ status: 2, stderr: expect.stringMatching(problem) });
});

test('the page checks itself offline, and notices a changed figure', async (context) => {
  const { cwd, command, read, write, statement } = sealedRide(context);
  const html = statement('ann.html');
  write('text.html', html.replace('6.40 EUR', '5.40 EUR'));
  write('data.html', html.replace('"chargeMicros":6400000', '"chargeMicros":5400000'));
  const urlOf = (name: string) => pathToFileURL(join(cwd, name)).href;
  expect(html).not.toMatch(/Bartholomew|node n[17]/);
  expect(['ann', 'text'].map((name) => command('verify', `${name}.html`, '--key', 'own.pub').status)).toEqual([0, 1]);

  const { page, complaints, requests } = await openPage(context, urlOf('ann.html'), { offline: true });
  const result = () => eventually(() => page.getByRole('status').textContent());
  await result().toMatch(/^The signature, the path and the arithmetic hold/);
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(`Statement for passenger ${RIDER}`);
  await page.getByRole('textbox').fill(read('own.pub'));
  await result().toMatch(/^Verified/);
  await page.getByRole('textbox').fill(read('other.pub'));
  await result().toMatch(/^FAILED: the seal names another key/);
  expect([complaints, [...requests]]).toEqual([[], [urlOf('ann.html')]]);

  await page.goto(urlOf('text.html'));
  await result().toMatch(/^FAILED: the text of this page was changed/);
  await page.goto(urlOf('data.html'));
  await result().toMatch(/^FAILED: the statement is not one of those that were sealed/);
});
