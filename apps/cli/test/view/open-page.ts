import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContext, BrowserContextOptions, Page } from 'playwright-core';
import { expect, onTestFinished, type TestContext } from 'vitest';
import { needsProgram } from '#testing/needs.ts';
import { shuttles } from '../cli.js';
import { launchChromium, startViewer } from './browser.js';
import { removeSharedRun } from './small-run.js';

const DESKTOP = { viewport: { width: 1366, height: 768 } };

let browser: Promise<Browser> | undefined;
let desktop: Promise<BrowserContext> | undefined;

/** For each file's `afterAll`: its tests share a browser and a run. A hook here would serve only the first file. */
export async function closeShared(): Promise<void> {
  await (await browser)?.close();
  browser = desktop = undefined;
  removeSharedRun();
}

export async function served(folder: string, ...flags: string[]): Promise<string> {
  const server = await startViewer(folder, ...flags);
  onTestFinished(() => server.stop());
  return server.url;
}

/** A folder is exported once. */
export async function exported(folder: string, ...flags: string[]): Promise<string> {
  if (!existsSync(`${folder}.html`)) {
    expect(shuttles(['view', folder, '--export', `${folder}.html`, ...flags])).toMatchObject({ status: 0, stderr: '' });
  }
  return pathToFileURL(`${folder}.html`).href;
}

/** A page in real Chromium, with what it wrote to the console and every address it asked for. */
export async function openPage(context: TestContext, url: string, options?: BrowserContextOptions) {
  browser ??= launchChromium(needsProgram(context, 'chromium', 'CHROMIUM'));
  const page = options
    ? await (await browser).newPage({ ...DESKTOP, ...options })
    : await (await (desktop ??= (await browser).newContext(DESKTOP))).newPage();
  onTestFinished(() => page.close());
  const complaints: string[] = [];
  const requests = new Set<string>();
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => requests.add(request.url()));
  page.setDefaultTimeout(30_000);
  await page.goto(url);
  return { page, complaints, requests };
}

export async function drop(page: Page, ...files: string[]): Promise<void> {
  const tools = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await tools.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  }
}

export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 30_000 });

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const textIn = (page: Page, name: string) => eventually(() => region(page, name).textContent());
export const clock = (page: Page) => page.getByRole('timer').textContent();
