import { createWriteStream, existsSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { InputError } from '@shuttles/core';
import { fileChunks, openBytes } from '@shuttles/log/internal/node';
import type { ViewOptions } from './define.js';
import { viewerPage, type ShownRun } from './page.js';

/** Each piece is compressed alone, so neither this process nor the page ever holds a long string. */
async function* embedded(run: number, name: string, file: string): AsyncGenerator<string> {
  for await (const piece of fileChunks(file)) {
    yield `<script type="application/gzip" data-run="${run}" data-file="${name}">${gzipSync(piece).toString('base64')}</script>\n`;
  }
}

async function* pageWith(
  shown: readonly ShownRun[],
  passenger: string | undefined,
  tariff: string | undefined,
): AsyncGenerator<string> {
  const runs = shown.map(({ name, files }) => ({ name, logBytes: openBytes(files.log).size, warnings: [] }));
  const { opening, closing } = viewerPage({ source: 'page', runs, passenger, tariff });
  yield opening;
  for (const [run, { files }] of shown.entries()) {
    yield* embedded(run, 'network.json', files.map);
    yield* embedded(run, 'events.jsonl', files.log);
  }
  // Mail and downloads can cut a file short, and the viewer tells by this mark's absence.
  yield `<template id="whole"></template>${closing}`;
}

function checkTarget(file: string, force: boolean): void {
  if (!/\.html?$/i.test(file)) {
    const remedy = 'Give a name that ends in .html.';
    throw new InputError({ file, problem: 'a browser would not open a file of this name as a page.', remedy });
  }
  if (existsSync(file) && !force) {
    const remedy = 'Choose another name, or add --force to replace it.';
    throw new InputError({ file, problem: 'this file already exists.', remedy });
  }
}

function writeFault(error: unknown, file: string): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (code === undefined) return error;
  if (code === 'ENOSPC') return new Error(`${file}: the disk is full. Make room, then export again.`);
  return new InputError({ file, problem: `it cannot be written (${code}).`, remedy: 'Choose another place.' });
}

/** Writes the viewer and its runs as one file, whole or not at all, and gives its size. */
export async function exportPage(
  runs: readonly ShownRun[],
  file: string,
  { force = false, passenger }: ViewOptions,
  tariff: string | undefined,
): Promise<number> {
  checkTarget(file, force);
  const draft = `${file}.${process.pid}.part`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    await pipeline(pageWith(runs, passenger, tariff), createWriteStream(draft));
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw writeFault(error, file);
  }
  return statSync(file).size;
}
