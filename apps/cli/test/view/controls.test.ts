import { expect, test } from 'vitest';
import { button, clock, eventually, exported, openPage, region, textIn } from './open-page.js';
import { smallRun } from './small-run.js';

async function openAt(context, address: string, options = {}) {
  const opened = await openPage(context, `${await exported(smallRun().folder)}#${address}`, options);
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
