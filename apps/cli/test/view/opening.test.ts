import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { shuttles } from '../cli.js';
import { button, drop, eventually, exported, openPage, served, textIn, closeShared } from './open-page.js';
import { sharedRun, smallRun } from './small-run.js';

afterAll(closeShared);

const edit = (file: string, change: (text: string) => string) =>
  writeFileSync(file, change(readFileSync(file, 'utf8')));

test('a run can be dropped on the page, as a folder or as two files, or chosen', async (context) => {
  const other = smallRun('other');
  const { page, complaints } = await openPage(context, await exported(sharedRun()));
  const name = () => eventually(() => page.locator('.masthead h1').textContent());
  await name().toBe('street');

  await drop(page, other.log);
  await eventually(() => page.getByRole('alert').textContent()).toContain('it lacks network.json');
  await name().toBe('street');
  await drop(page, other.folder);
  await name().toBe('other');
  await drop(page, other.map, other.log);
  await name().toBe('Opened run');
  await page.locator('input[type=file]').setInputFiles(other.folder);
  await name().toBe('other');
  await button(page, 'Log verified').waitFor();
  expect(complaints).toEqual([]);
});

test('a compressed run of format 1 is served, exported and dropped', async (context) => {
  const folder = join(scratchFolder(), 'old');
  cpSync(new URL('../fixtures/format-1/fair', import.meta.url), folder, { recursive: true });
  expect(shuttles(['compress', folder])).toMatchObject({ status: 0 });
  const { page, complaints } = await openPage(context, await served(folder));
  for (const reopen of [() => {}, async () => page.goto(await exported(folder)), () => drop(page, folder)]) {
    await reopen();
    await textIn(page, 'Timeline').toContain('Event 16 of 84');
    await button(page, 'Log verified').waitFor();
    await page.keyboard.press('End');
    await textIn(page, 'Timeline').toContain('Event 84 of 84');
  }
  expect(complaints).toEqual([]);
});

test('--follow shows a run as it is written, and verifies it at the end', async (context) => {
  const { folder, log } = smallRun();
  const whole = readFileSync(log, 'utf8');
  const midLine = (seq: number) => whole.indexOf(`{"seq":${seq},`) + 20;
  writeFileSync(log, whole.slice(0, midLine(4)));
  const { page, complaints } = await openPage(context, await served(folder, '--follow'));
  await button(page, 'Following').waitFor();
  await textIn(page, 'Timeline').toContain('Event 3 of 3');

  appendFileSync(log, whole.slice(midLine(4), midLine(21)));
  await textIn(page, 'Timeline').toContain('Event 20 of 20');
  await textIn(page, 'Passengers').toContain('Under way');
  appendFileSync(log, whole.slice(midLine(21)));
  await button(page, 'Log verified').waitFor();
  const events = whole.trimEnd().split('\n').length;
  await textIn(page, 'Timeline').toContain(`Event ${events} of ${events}`);
  await textIn(page, 'Key figures').toContain('2 of 3');
  expect(complaints).toEqual([]);
});

test('a followed run that is removed stays on the page, with a notice', async (context) => {
  const { folder, log } = smallRun();
  edit(log, (text) => text.slice(0, text.indexOf('{"seq":11,')));
  const { page } = await openPage(context, await served(folder, '--follow'));
  await button(page, 'Following').waitFor();
  rmSync(log);
  await eventually(() => page.getByRole('alert').textContent()).toContain('events.jsonl stopped arriving');
  await button(page, 'Log unfinished').waitFor();
  await textIn(page, 'Timeline').toContain('Event 10 of 10');
});

test('an edited fare fails verification at its event', async (context) => {
  const { folder, log } = smallRun();
  edit(log, (text) => text.replace('"chargedMicros":3000000', '"chargedMicros":3500000'));
  const line =
    readFileSync(log, 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('3500000')) + 1;
  const { page } = await openPage(context, await exported(folder));
  await button(page, 'Log does not verify').waitFor();
  await textIn(page, 'Audit').toContain('The ledger does not balance');
  await button(page, `Event ${line}`).click();
  await textIn(page, 'Selected event').toContain('owed 3.50 EUR');
});

test('a flag of the audit is a link to the fare', async (context) => {
  const { folder, log } = smallRun();
  edit(log, (text) => text.replace('"chargedMicros":3000000', '"chargedMicros":4500000'));
  const { page } = await openPage(context, await exported(folder));
  await button(page, 'Above solo fare: list all 1').click();
  await button(page, /^Passenger A/).click();
  await textIn(page, 'In brief').toMatch(/Extra0.50.*Above quote.*Above solo fare/);
});

test('a log cut by a crash opens with a warning', async (context) => {
  const { folder, log } = smallRun();
  edit(log, (text) => text.slice(0, text.indexOf('{"seq":11,') + 20));
  const { page } = await openPage(context, await served(folder));
  await button(page, 'Log unfinished').waitFor();
  expect(await page.getByRole('alert').textContent()).toContain('line 11');
});

test('a log that cannot be read names its line', async (context) => {
  const { folder, log } = smallRun();
  edit(log, (text) => text.replace('{"seq":7,', '{"seq":7'));
  const { page } = await openPage(context, await served(folder));
  expect(await page.getByRole('alert').textContent()).toContain('events.jsonl, line 7');
});

test('an exported file that was cut short says so', async (context) => {
  const { folder } = smallRun();
  const url = await exported(folder);
  edit(`${folder}.html`, (text) => text.slice(0, -200));
  const { page } = await openPage(context, url);
  expect(await page.getByRole('alert').textContent()).toContain('This file was cut short');
});
