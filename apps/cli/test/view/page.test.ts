import { describe, expect, test } from 'vitest';
import { shuttles } from '../cli.js';
import { button, clock, eventually, exported, openPage, region, served, textIn } from './open-page.js';
import { MARKUP_ID, smallRun } from './small-run.js';

describe.each([
  { from: 'the server', open: served, files: ['', 'query'] },
  { from: 'the exported file', open: exported, files: [''] },
])('from $from', ({ open, files }) => {
  test('a fare is traced to its cause, and the link leads back there', async (context) => {
    const { folder } = smallRun();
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
