import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { shuttles } from '../cli.js';
import {
  button,
  clock,
  drop,
  eventually,
  exported,
  openPage,
  region,
  served,
  textIn,
  closeShared,
} from './open-page.js';
import { MARKUP_ID, sharedRun, smallRun } from './small-run.js';

afterAll(closeShared);

describe.each([
  { from: 'the server', open: served, files: ['', 'query'] },
  { from: 'the exported file', open: exported, files: [''] },
])('from $from', ({ open, files }) => {
  test('a fare is traced to its cause, and the link leads back there', async (context) => {
    const folder = sharedRun();
    const receipt = JSON.parse(shuttles(['audit', folder, '--passenger', 'A', '--json']).stdout);
    const url = await open(folder);
    const { page, complaints, requests } = await openPage(context, url);
    await button(page, 'Log verified').waitFor();
    expect(await clock(page)).toBe('07:00:00');

    const picture = () =>
      page
        .locator('canvas')
        .last()
        .evaluate((canvas) => canvas.toDataURL());
    const atStart = await picture();
    await page.getByLabel('Speed').selectOption('5');
    await button(page, 'Play').click();
    await eventually(() => clock(page)).not.toBe('07:00:00');
    await button(page, 'Pause').click();
    expect(await picture()).not.toBe(atStart);

    await page.getByRole('slider', { name: 'Time' }).fill(String(7 * 3600 + 150));
    await eventually(() => clock(page)).toBe('07:02:30');
    const { seq } = JSON.parse(shuttles(['replay', folder, '--at', '07:02:30', '--json']).stdout);
    await textIn(page, 'Timeline').toContain(`Event ${seq} of`);
    await button(page, 'Previous event').click();
    await textIn(page, 'Selected event').toMatch(new RegExp(`^Event ${seq - 1}\\D`));

    await button(page, 'Fares').click();
    await button(page, /^Passenger A \d/).click();
    const shares = await region(page, 'Receipt').locator('tbody td:last-child').allTextContents();
    expect(shares).toEqual(['1.000000', '1.000000', '1.000000']);
    expect(shares).toEqual(receipt.legs.map((leg) => (leg.shareMicros / 1e6).toFixed(6)));
    await textIn(page, 'Receipt').toContain(`Fare${(receipt.chargedMicros / 1e6).toFixed(2)} EUR`);

    await region(page, 'How the price moved').getByRole('button', { name: '3.00' }).click();
    const cause = new RegExp(`^Event ${receipt.quotes[1].seq}FaresQuoted.*passengers.AfareMicros.*4.00 EUR.*3.00 EUR`);
    await textIn(page, 'Selected event').toMatch(cause);

    await eventually(() => page.url()).toBe(`${url}#tab=fares&event=${receipt.quotes[1].seq}&passenger=A`);
    await page.reload();
    await textIn(page, 'Selected event').toMatch(cause);
    await textIn(page, 'In brief').toContain('Fare3.00 EUR');
    expect(await clock(page)).toBe('07:01:40');
    expect(complaints).toEqual([]);
    expect([...requests]).toEqual(files.map((file) => url + file));
  });

  test('a conditional break is met in both directions, and stops the playing', async (context) => {
    const { page, complaints } = await openPage(context, await open(sharedRun()));
    const when = 'passengers.*.status == riding';
    const script = `break when ${when}\ncontinue\ncontinue\n`;
    const [first, second] = shuttles(['debug', sharedRun(), '--json'], { input: script })
      .stdout.trim()
      .split('\n')
      .flatMap((line) => (JSON.parse(line).values ? JSON.parse(line).event.seq : []));
    const stopsAt = (seq: number) =>
      textIn(page, 'Selected event').toMatch(new RegExp(`^Event ${seq}PassengerBoarded`));
    const enter = async (text: string) => {
      await page.getByLabel('Break when').fill(text);
      await page.keyboard.press('Enter');
    };
    await button(page, 'Log verified').waitFor();
    await page.keyboard.press('Home');
    await button(page, 'Break on a condition').click();
    await enter('alert(1)');
    await textIn(page, 'Breakpoint').toContain('a comparison should come');
    await enter('passengers.*.fair > 1');
    await textIn(page, 'Breakpoint').toContain('passengers.*.fair had no value');

    await enter(when);
    await stopsAt(first);
    await textIn(page, 'Breakpoint').toContain('passengers.A.status is "riding"');
    await button(page, 'Play').click();
    await stopsAt(second);
    await button(page, 'On to the breakpoint').click();
    await textIn(page, 'Breakpoint').toContain('It does not become true after this.');
    await page.keyboard.press('p');
    await stopsAt(first);
    await page.getByRole('slider').fill(String(7 * 3600 + 130));
    await button(page, 'Reverse').click();
    await stopsAt(second);
    await eventually(() => page.url()).toContain(`event=${second}&when=passengers.*.status`);
    expect(complaints).toEqual([]);
  });

  test('markup in an id or in the name of a run shows as text', async (context) => {
    const name = process.platform === 'win32' ? 'street' : '<!--<script><img src=y>$&';
    const { page, complaints } = await openPage(context, await open(smallRun(name).folder, '--passenger', MARKUP_ID));
    await page.getByRole('heading', { name: `Passenger ${MARKUP_ID}` }).waitFor();
    expect(await page.locator('h1').textContent()).toBe(name);
    await button(page, 'Show events').click();
    await page.getByLabel('Type').selectOption('PassengerBoarded');
    await page.getByText(`Passenger ${MARKUP_ID} boarded shuttle 1 at node 1.`).click();
    await textIn(page, 'Selected event').toContain(MARKUP_ID);
    expect(await page.locator('img').count()).toBe(0);
    expect(complaints).toEqual([]);
  });
});

async function openAt(context, address: string, options?) {
  const opened = await openPage(context, `${await exported(sharedRun())}#${address}`, options);
  await button(opened.page, 'Log verified').waitFor();
  return opened;
}

test('the timeline works from the keyboard', async (context) => {
  const { page } = await openAt(context, 'at=07:02:30');
  await page.keyboard.press('Shift+ArrowRight');
  await eventually(() => clock(page)).toBe('07:03:30');
  await page.keyboard.press('[');
  await eventually(() => page.getByLabel('Speed').inputValue()).toBe('30');
  await page.keyboard.press('r');
  await eventually(async () => (await clock(page)) < '07:03:30').toBe(true);
  await page.keyboard.press('Home');
  await button(page, 'Play').waitFor();
  await page.keyboard.press('Home');
  await page.keyboard.press('ArrowRight');
  await textIn(page, 'Selected event').toMatch(/^Event 2ShuttleAdded/);
  await page.keyboard.press('Space');
  await eventually(() => clock(page)).not.toBe('07:00:00');
  expect(await region(page, 'Selected event').count()).toBe(0);
  await page.keyboard.press('Space');
  await page.keyboard.press('End');
  await textIn(page, 'Timeline').toMatch(/Event (\d+) of \1/);
});

test('the event list is filtered, searched, and in step with the clock', async (context) => {
  const { page } = await openAt(context, 'tab=events&at=07:05:30');
  const sentences = () => eventually(() => page.locator('.sentence').allTextContents());
  const present = () => eventually(() => page.locator('[aria-current=true]').textContent());
  await page.getByLabel('Type').selectOption('LegCompleted');
  await present().toContain('from node 1 to node 3');
  await page.getByRole('slider').fill(String(7 * 3600 + 110));
  await present().toContain('from node 0 to node 1');

  await button(page, 'Clear filters').click();
  await page.getByLabel('Search events').fill('GAVE UP');
  await sentences().toEqual([expect.stringMatching(/^Passenger C gave up/)]);
  await page.getByRole('combobox', { name: 'Passenger' }).fill('A');
  await page.getByText('No event matches').waitFor();
  await page.getByRole('combobox', { name: 'Passenger' }).fill('C');
  await page.getByLabel('Search events').fill('');
  await page.getByRole('combobox', { name: 'Shuttle' }).fill('1');
  await sentences().toEqual([
    expect.stringContaining('saw passenger C'),
    expect.stringContaining('refused passenger C'),
  ]);
});

test('the overview leads to someone left behind, and to why', async (context) => {
  const { page } = await openAt(context, '');
  await textIn(page, 'Key figures').toContain('Served66.7%2 of 3');
  await button(page, 'Left behind').click();
  await button(page, /^Passenger C/).click();
  await textIn(page, 'Why shuttles said no').toMatch(
    /07:03:20Shuttle 1 saw them from node \d+ and refused \(backwards\): it had left the destination 2 stops ago/,
  );
  await button(page, '07:03:20').click();
  await textIn(page, 'Selected event').toContain('PassengerRefused');
});

test('the map zooms and pans, and a click picks a shuttle', async (context) => {
  // The shuttle is halfway along the street, which is the middle of the map.
  const { page, complaints } = await openAt(context, 'at=07:03:20');
  const box = await region(page, 'Map').boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  await page.getByRole('img', { name: 'Scale: 500 m' }).waitFor();
  await button(page, 'Zoom in').click();
  await page.getByRole('img', { name: 'Scale: 200 m' }).waitFor();
  await page.mouse.move(x, y + 50);
  await page.mouse.down();
  await page.mouse.move(x - 100, y + 150, { steps: 3 });
  await page.mouse.up();
  await page.mouse.click(x - 100, y + 100);
  await textIn(page, 'Stops ahead').toMatch(/Node 3 · leg of 2.00 km, 2.00 EUR for 2 riders.*Drop off A/);
  await page.getByText('within 20°').waitFor();
  expect(complaints).toEqual([]);
});

test('on a tablet in the dark, every view fits and every control has a name', async (context) => {
  const tablet = { viewport: { width: 768, height: 1024 }, colorScheme: 'dark', hasTouch: true };
  const { page } = await openAt(context, 'passenger=A&shuttle=1&event=5', tablet);
  const background = () => eventually(() => page.evaluate(() => getComputedStyle(document.body).backgroundColor));
  await background().toBe('rgb(21, 26, 35)');
  for (const view of ['Overview', 'Events', 'Fares', 'Shuttles']) {
    await button(page, view).tap();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(768);
    expect(await page.locator('body').ariaSnapshot()).not.toMatch(/- (button|combobox|searchbox|slider)(?! ")/);
  }
  await button(page, 'Light theme').tap();
  await background().toBe('rgb(255, 255, 255)');
});

test('an address that names what the run lacks still opens', async (context) => {
  const { page, complaints } = await openAt(context, 'event=99999&passenger=__proto__&shuttle=nobody&tab=%');
  await page.getByText('No such passenger').waitFor();
  await textIn(page, 'Selected event').toContain('RunFinished');
  expect(complaints).toEqual([]);
});

test('--tariff plots the charges, an outlier leads to its ride, and a dropped tariff takes over', async (context) => {
  const [flat, other, broken] = ['flat', 'other', 'broken'].map((name) => join(scratchFolder(), `${name}.yaml`));
  writeFileSync(flat, 'name: Flat\ncurrency: EUR\nlines:\n  - { name: Ride, add: 1 }\n');
  writeFileSync(other, 'name: Dear\ncurrency: EUR\nlines:\n  - { name: Ride, add: 9 }\n');
  writeFileSync(broken, 'name: Broken\ncurrency: EUR\nlines:\n  - { name: Ride, fixt: 1 }\n');
  const { page, complaints } = await openPage(context, await served(sharedRun(), '--tariff', flat));
  await textIn(page, 'Doubtful fares').toMatch(/A1\.003\.00\+2\.00$/);
  await page.locator('.dots.warm').click({ force: true });
  await page.getByRole('heading', { name: 'Passenger A' }).waitFor();
  await textIn(page, 'Under the tariff').toMatch(/Ride.*1\.00.*overcharged/i);

  await drop(page, broken);
  await page.getByText(/broken\.yaml, line 4/).waitFor();
  await drop(page, other);
  await textIn(page, 'Doubtful fares').toMatch(/-8\.00A9\.003\.00-6\.00$/);
  expect(complaints).toEqual([]);
});

test('a record with zones and no vehicles shows what it tells, by its own clock', async (context) => {
  const cwd = scratchFolder();
  const square = (id: string, name: string, x: number) => ({
    type: 'Feature',
    properties: { id, name },
    geometry: {
      type: 'Polygon',
      coordinates: [
        [
          [x, 46],
          [x + 0.02, 46],
          [x + 0.02, 46.02],
          [x, 46.02],
          [x, 46],
        ],
      ],
    },
  });
  const features = [square('1', 'Old Town', 11), square('2', 'Harbour', 11.02)];
  writeFileSync(join(cwd, 'zones.geojson'), JSON.stringify({ type: 'FeatureCollection', features }));
  const rows = [
    'passenger,pickup_time,dropoff_time,origin_zone,destination_zone,fare,paid_by',
    'Ann,2026-03-01 08:00,2026-03-01 08:20,1,2,12.50,card',
    'Bo,2026-03-10 09:00,2026-03-10 08:00,1,2,4.00,cash',
    'Ann,2026-03-31 18:00,2026-03-31 18:10,2,9,7.00,cash',
  ];
  writeFileSync(join(cwd, 'rides.csv'), rows.join('\n'));
  const flags = ['--zones', 'zones.geojson', '--time-zone', 'Europe/Rome', '--out', 'month'];
  expect(shuttles(['import', 'rides.csv', ...flags], { cwd })).toMatchObject({ status: 0 });
  const { page, complaints } = await openPage(context, `${await served(join(cwd, 'month'))}#at=2026-03-01T08:10`);
  await textIn(page, 'Timeline').toMatch(/^Sunday 2026-03-0108:10:00/);
  await textIn(page, 'Key figures').toMatch(/^Rides2of 3 rowsMean ride15 min.*Charged23\.50EUR, all rows$/);
  await textIn(page, 'Map').toMatch(/^Riding1Delivered0.*Position unknown/);

  await button(page, 'Set aside').click();
  await page.getByRole('button', { name: /^Passenger Bo Set aside 4\.00 EUR.*impossible times/ }).waitFor();
  await page.evaluate(() => (location.hash = 'passenger=Ann'));
  await textIn(page, 'The trip').toMatch(/08:00:00Boarded at Old Town08:20:00Alighted at Harbour/);
  await textIn(page, 'Line 2 of the record').toContain('paid_bycard');
  await region(page, 'Rides of Ann')
    .getByRole('button', { name: /7\.00 EUR/ })
    .click();
  // The clocks have gone forward since.
  await textIn(page, 'Timeline').toMatch(/^Tuesday 2026-03-3118:00:00/);
  await button(page, 'Go to a time').click();
  await page.getByLabel('Go to', { exact: true }).fill('18:05');
  await page.keyboard.press('Enter');
  await eventually(() => page.url()).toContain('at=2026-03-31T18:05:00');
  expect(complaints).toEqual([]);
});
