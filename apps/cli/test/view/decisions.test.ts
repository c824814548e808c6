import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { scratchFolder } from '#testing/scratch.ts';
import { runScenario } from '@shuttles/runner';
import { packQuery } from '@shuttles/viewer/queries';
import { afterAll, expect, test } from 'vitest';
import { shuttles } from '../cli.js';
import { button, clock, eventually, exported, openPage, region, served, textIn, closeShared } from './open-page.js';

afterAll(closeShared);

/**
 * Nodes 0 to 6 lie along a street, a kilometre and 100 s apart, and a hail carries 2 km. Shuttle 1 takes A from 0 to 6.
 * B, at 2, cannot be fitted in, and waits for shuttle 1 to come back: shuttle 2, parked at 5, does not hear them.
 */
async function longWait() {
  const scratch = scratchFolder();
  const nodes = [0, 1, 2, 3, 4, 5, 6];
  const files = {
    'nodes.csv': ['node_index,pos_x,pos_y', ...nodes.map((node) => `${node},${node * 1000},0`)],
    'edges.csv': [
      'from_node,to_node,distance,travel_time',
      ...nodes.slice(1).flatMap((to) => [`${to - 1},${to},1000,100`, `${to},${to - 1},1000,100`]),
    ],
    'trips.csv': ['id,time,origin,destination,arrive_by', 'A,07:00:00,0,6,07:10:50', 'B,07:02:30,2,1,'],
    'scenario.yaml': [
      'network: { file: . }',
      'demand: { file: trips.csv }',
      'fleet: { size: 2, start: ["0", "5"], idle: park }',
      'policy: { name: fair, hailRadius: 2000 }',
    ],
  };
  for (const [name, lines] of Object.entries(files)) writeFileSync(join(scratch, name), lines.join('\n'));
  const [scenario, folder] = [join(scratch, 'scenario.yaml'), join(scratch, 'run')];
  await runScenario(scenario, { out: folder });
  return { scratch, scenario, folder };
}

test('a long wait is explained, and a what-if mends it, with nothing written until it is saved', async (context) => {
  const { scratch, folder } = await longWait();
  const files = readdirSync(scratch);
  const { page, complaints } = await openPage(context, await served(folder, '--passenger', 'B'));
  await textIn(page, 'In brief').toContain('14 min 10 s');
  const picture = () =>
    page
      .locator('canvas')
      .last()
      .evaluate((canvas) => canvas.toDataURL());

  await button(page, 'Why this wait?').click();
  await textIn(page, 'The decision').toContain('hailed 1 of 2 shuttles');
  await textIn(page, "Each shuttle's answer").toMatch(
    /could come at 07:03:20, but passenger A would arrive 2 min 30 s after.*Shuttle 23.00 km awayOut of range/,
  );
  await eventually(() => clock(page)).toBe('07:02:30');
  await eventually(() => page.url()).toContain('explain=wait');
  const withRivals = await picture();
  await page.keyboard.press('Escape');
  await eventually(picture).not.toBe(withRivals);

  await button(page, 'Why this wait?').click();
  await button(page, 'What if, from before they asked?').click();
  await page.getByLabel('Hail radius, m').fill('far');
  await button(page, 'Try it').click();
  await eventually(() => page.getByRole('alert').textContent()).toContain('policy.hailRadius');
  await page.getByLabel('Hail radius, m').fill('4000');
  await button(page, 'Try it').click();
  await textIn(page, 'Passenger B').toMatch(/AWaited 14 min 10 s for shuttle 1.*BWaited 5 min for shuttle 2/);
  await textIn(page, 'First differing decision').toMatch(
    /Shuttle 1 took on passenger B.*Shuttle 2 took on passenger B/,
  );
  await textIn(page, 'Who gains in B').toMatch(/1 rider.*B−9 min 10 s−9 min 10 s0.00/);
  await textIn(page, 'Who loses in B').toContain('0 riders');

  await page.getByRole('slider', { name: 'Time' }).fill(String(7 * 3600 + 580));
  await textIn(page, 'Map of A').toContain('Waiting1Riding1Delivered0');
  await textIn(page, 'Map of B').toContain('Waiting0Riding1Delivered1');
  await region(page, 'First differing decision').getByRole('button', { name: 'Explain' }).last().click();
  await textIn(page, 'The decision').toContain('hailed 2 of 2 shuttles');

  await button(page, 'What if').click();
  expect(readdirSync(scratch)).toEqual(files);
  await button(page, 'Save as a run').click();
  await textIn(page, 'Keep it').toContain(`Saved as ${folder}-what-if-1`);
  expect(JSON.parse(readFileSync(`${folder}-what-if-1/summary.json`, 'utf8')).meanWaitSeconds).toBe(150);
  await button(page, 'Close the what-if').click();
  await region(page, 'Map').waitFor();
  expect(complaints).toEqual([]);
});

test('two recorded runs open side by side, also in an exported file', async (context) => {
  const { scratch, scenario, folder } = await longWait();
  await runScenario(scenario, { out: join(scratch, 'wider'), set: ['policy.hailRadius=4000'] });
  const { page, complaints } = await openPage(context, await exported(join(scratch, 'wider'), folder));
  await textIn(page, 'The two runs').toContain('policy.hailRadius40002000');
  await textIn(page, 'Who loses in B').toMatch(/1 rider.*B\+9 min 10 s/);
  expect(await button(page, 'Try it').count()).toBe(0);
  expect(complaints).toEqual([]);
});

test('the server takes a what-if only from its own page, and loads no code for it', async () => {
  const { scratch, folder } = await longWait();
  const [policy, mark] = [join(scratch, 'policy.mjs'), join(scratch, 'loaded')];
  writeFileSync(policy, `import { writeFileSync } from 'node:fs'; writeFileSync(${JSON.stringify(mark)}, '');`);
  const url = await served(folder);
  const [, token] = /"token":"([^"]+)"/.exec(await (await fetch(url)).text());
  const whatIf = (set, headers = {}) =>
    new Promise<string>((resolve, reject) => {
      const args = [{ moment: { seq: 1 }, set, without: [], withoutShuttles: [] }];
      request(`${url}query`, { method: 'POST', headers: { 'x-shuttles-token': token, ...headers } }, async (response) =>
        resolve(`${response.statusCode} ${await buffer(response)}`),
      )
        .on('error', reject)
        .end(packQuery({ name: 'whatIf', runs: [0], args }));
    });
  for (const headers of [{ 'x-shuttles-token': 'other' }, { origin: 'http://other.test' }, { host: 'other.test' }])
    expect(await whatIf([['seed', '2']], headers)).toMatch(/^403/);
  for (const setting of [
    ['policy.file', policy],
    ['policy', `{ file: "${policy}" }`],
    [`policy.file=${policy} #`, ''],
  ])
    expect(await whatIf([setting])).toContain('the page cannot set policy');
  expect(existsSync(mark)).toBe(false);
  expect(await whatIf([['seed', '2']])).toContain('--seq 1 --set seed=2');
});

test('the command, the debugger and verify tell the same story', async () => {
  const { folder } = await longWait();
  const { stdout } = shuttles(['explain', folder, '--passenger', 'B', '--json']);
  expect(JSON.parse(stdout).shuttles).toMatchObject([
    { shuttle: '1', score: 10_100 },
    { shuttle: '2', reason: 'out_of_range' },
  ]);
  const input = `explain passenger B\ngoto ${JSON.parse(stdout).seq}\nexplain`;
  const [byPassenger, , byStep] = shuttles(['debug', folder, '--json'], { input }).stdout.split('\n');
  expect([JSON.parse(byPassenger), JSON.parse(byStep)]).toEqual([JSON.parse(stdout), JSON.parse(stdout)]);
  expect(shuttles(['verify', folder, '--decisions'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('each as in the log'),
  });
});
