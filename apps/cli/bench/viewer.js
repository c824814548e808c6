// node apps/cli/bench/viewer.js RUN: how the viewer loads, plays and seeks in Chromium, with no GPU.
// The run should have its index. SHUTTLES_BENCH_VIEWER names another release's bin/shuttles.js, to compare with.
/* global document, requestAnimationFrame, HTMLInputElement, MutationObserver, window */
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { launchChromium, startViewer } from '../test/view/browser.js';
import { median } from './measure.js';

const SEEKS = 100;
const PLAY_SECONDS = 5;

const [folder] = process.argv.slice(2);
const browserPath = [
  process.env.CHROMIUM,
  ...process.env.PATH.split(delimiter).map((place) => join(place, 'chromium')),
].find((path) => path && existsSync(path));
if (folder === undefined || browserPath === undefined) {
  console.error('Name the folder of a run, and have chromium on PATH or in CHROMIUM.');
  process.exit(2);
}

const report = (name, text) => console.log(`  ${name.padEnd(28)}${text}`);
const milliseconds = (value) => `${value.toFixed(0)} ms`;

/** What Linux tells of a process; '' elsewhere. */
const aboutProcess = (id, file) => (existsSync('/proc/self') ? readFileSync(`/proc/${id}/${file}`, 'utf8') : '');

function serverMilliseconds() {
  const [user = NaN, system = NaN] = aboutProcess(server.pid, 'stat').split(') ')[1]?.split(' ').slice(11) ?? [];
  return 10 * (Number(user) + Number(system));
}

/** In the page: notes the time between frames. */
function watchPage() {
  const seen = (window.seen = { gaps: [] });
  const frame = (before) =>
    requestAnimationFrame(() => {
      const now = performance.now();
      seen.gaps.push(now - before);
      frame(now);
    });
  frame(performance.now());
}

/** In the page: moves the timeline's slider, and times it until the frame that shows the result has been drawn. */
async function seekTo(share) {
  const drawn = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const slider = document.querySelector('input[type=range]');
  const time = Math.round(Number(slider.min) + share * (slider.max - slider.min));
  const clock = document.querySelector('[role=timer]');
  const arrived = new Promise((resolve) => {
    if (Number(slider.value) === time) resolve();
    const watching = new MutationObserver(() => resolve(watching.disconnect()));
    watching.observe(clock, { characterData: true, childList: true, subtree: true });
  });
  await drawn();
  const began = performance.now();
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(slider, time);
  slider.dispatchEvent(new Event('input', { bubbles: true }));
  await arrived;
  await drawn();
  return performance.now() - began;
}

/** Runs `work`, and tells of the frames drawn meanwhile. Processor time holds up on a busy machine too. */
async function during(page, work) {
  const tools = await page.context().newCDPSession(page);
  await tools.send('Performance.enable', { timeDomain: 'threadTicks' });
  await page.evaluate(() => window.seen?.gaps.splice(0));
  const [began, servedBefore] = [performance.now(), serverMilliseconds()];
  await work();
  const [seconds, served] = [(performance.now() - began) / 1000, serverMilliseconds() - servedBefore];
  const gaps = await page.evaluate(() => window.seen.gaps);
  const { metrics } = await tools.send('Performance.getMetrics');
  await tools.detach();
  const busy = 1000 * metrics.find(({ name }) => name === 'TaskDuration').value;
  const pause = `longest pause ${milliseconds(Math.max(...gaps))}`;
  const cpu = `CPU ${(busy / 1000).toFixed(1)} s in the page, ${(served / 1000).toFixed(1)} s in the server`;
  return { gaps, seconds, busy, served, pause, took: `${seconds.toFixed(1)} s (${cpu}), ${pause}` };
}

async function load(page, { url, startSeconds, startCpu }) {
  const opening = await during(page, () =>
    page
      .goto(url)
      .then(() => page.waitForFunction(() => document.querySelector('.scale, .splash [role=alert]')))
      .then(() => page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))))),
  );
  const [fault] = await page.locator('.splash [role=alert]').allTextContents();
  if (fault) throw new Error(fault);
  const checking = await during(page, () => page.locator('.masthead .badge', { hasText: 'Log' }).waitFor());
  console.log(`${folder}: ${(await page.getByText(/^Event .* of/).textContent()).split(' of ')[1]} events`);
  report('Start the server', `${startSeconds.toFixed(1)} s (CPU ${(startCpu / 1000).toFixed(1)} s)`);
  report('Then load, until drawn', opening.took);
  report('Usable after', `${(startSeconds + opening.seconds).toFixed(1)} s`);
  report('Then ledger and verify', checking.took);
}

async function play(page, name) {
  await page.evaluate(seekTo, 0.4);
  await page.getByRole('button', { name: 'Play' }).click();
  const { gaps, busy, pause } = await during(page, () => page.waitForTimeout(PLAY_SECONDS * 1000));
  await page.getByRole('button', { name: 'Pause' }).click();
  report(
    `Play at 60×, ${name}`,
    `${((1000 * gaps.length) / gaps.reduce((sum, gap) => sum + gap)).toFixed(1)} frames a second (CPU ${(busy / gaps.length).toFixed(1)} ms each), ${pause}`,
  );
}

/** Steps of the golden ratio fall all over the run, each far from the one before. */
async function seek(page) {
  const times = [];
  const { busy, served } = await during(page, async () => {
    for (let turn = 1; turn <= SEEKS; turn++) times.push(await page.evaluate(seekTo, (turn * 0.618034) % 1));
  });
  times.sort((one, other) => one - other);
  const [usual, slow, worst] = [median(times), times[SEEKS * 0.95 - 1], times.at(-1)].map(milliseconds);
  report(
    `Seek and draw, ${SEEKS} times`,
    `median ${usual}, 95 in 100 within ${slow}, worst ${worst} (CPU ${milliseconds(busy / SEEKS)} each in the page, ${milliseconds(served / SEEKS)} in the server)`,
  );
}

async function search(page) {
  const { took } = await during(page, async () => {
    await page.getByLabel('Search events').fill('gave up');
    await page.locator('.list-head', { hasText: /of .* events(?!,)/ }).waitFor();
  });
  report('Search every event', took);
}

/** The most that each has held in memory, as Linux counts it. */
async function memory(browser) {
  const peak = (id) => Number(/VmHWM:\s*(\d+)/.exec(aboutProcess(id, 'status'))?.[1]) / 1024;
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
  const page = Math.max(...processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => peak(id)));
  report('Peak memory', `page ${page.toFixed(0)} MB, server ${peak(server.pid).toFixed(0)} MB`);
}

const began = performance.now();
const server = await startViewer(folder);
const [startSeconds, startCpu] = [(performance.now() - began) / 1000, serverMilliseconds()];
try {
  const browser = await launchChromium(browserPath);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const show = (view) => page.locator('nav button', { hasText: view }).click();
  page.setDefaultTimeout(600_000);
  // Playwright has the page keep every response for it, which no user's browser does.
  await page._connection.toImpl(page).delegate._mainFrameSession._client.send('Network.disable');
  await page.addInitScript(watchPage);
  await load(page, { url: server.url, startSeconds, startCpu });
  await play(page, 'overview');
  await show('Shuttles');
  await page.locator('.row').first().click();
  await play(page, 'one shuttle');
  await page.keyboard.press('Escape');
  await page.keyboard.press('0');
  await show('Events');
  await play(page, 'event list');
  await seek(page);
  await search(page);
  await memory(browser);
  await browser.close();
} finally {
  await server.stop();
}
