import { once } from 'node:events';
import { closeSync, fstatSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { InputError } from '@shuttles/core';
import { fileChunks, openForReading, readRange } from '@shuttles/log/internal/node';
import { warn } from '../../terminal/output.js';
import { viewerPage, type ShownRun } from './page.js';

const USUAL_PORT = 7420;
const TAIL_BYTES = 1024 * 1024;

/** Another site's name can be made to point here. Any port will do, so that a tunnel works. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = new Map([
  ['Cache-Control', 'no-store'],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['Referrer-Policy', 'no-referrer'],
  ['X-Content-Type-Options', 'nosniff'],
  ['X-Frame-Options', 'DENY'],
]);

/** How much of a log the page can count on getting at once. */
function bytesInWholeLines(file: string): number {
  const descriptor = openForReading(file);
  try {
    const { size } = fstatSync(descriptor);
    const start = Math.max(0, size - TAIL_BYTES);
    return start + readRange(descriptor, start, size).lastIndexOf('\n') + 1;
  } finally {
    closeSync(descriptor);
  }
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${reason}\n`);
}

async function sendFile(response: ServerResponse, file: string, follow: boolean): Promise<void> {
  closeSync(openForReading(file));
  const reader = new AbortController();
  response.on('close', () => reader.abort());
  response.writeHead(200, { 'Content-Type': 'application/octet-stream' }).flushHeaders();
  await pipeline(fileChunks(file, { follow, signal: reader.signal }), response);
}

/** Paths are matched whole, and never reach the file system. */
async function answer(
  run: ShownRun,
  { headers, method, url = '' }: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  response.setHeaders(HEADERS);
  if (!LOOPBACK_HOST.test(headers.host ?? '')) return refuse(response, 403, 'Use the address that was printed.');
  if (method !== 'GET') return refuse(response.setHeader('Allow', 'GET'), 405, 'Only GET is answered.');
  const [path] = url.split('?');
  if (path === '/events.jsonl') return sendFile(response, run.files.log, run.follow);
  if (path === '/network.json') return sendFile(response, run.files.map, false);
  if (path !== '/') return refuse(response, 404, 'There is nothing here.');
  const { opening, closing } = viewerPage(run, 'server', bytesInWholeLines(run.files.log));
  response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).end(opening + closing);
}

function reportFault(error: NodeJS.ErrnoException, response: ServerResponse): void {
  const readerLeft = error.code === 'ERR_STREAM_PREMATURE_CLOSE';
  if (!readerLeft) warn(error.message);
  if (!response.headersSent) refuse(response, 500, 'The run cannot be read. The terminal says why.');
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, '127.0.0.1'), 'listening');
  } catch (error) {
    if (port === undefined) return listen(server, 0);
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError({
      place: `--port ${port}`,
      problem: code === 'EADDRINUSE' ? 'another program is using this port.' : `this port cannot be used (${code}).`,
      remedy: 'Choose another, or let --port 0 pick a free one.',
    });
  }
}

/** Serves the viewer and the run's two files on loopback until the process ends, and gives the port. */
export async function serveRun(run: ShownRun, port: number | undefined): Promise<number> {
  const server = createServer((request, response) => {
    answer(run, request, response).catch((error: Error) => reportFault(error, response));
  });
  await listen(server, port);
  return (server.address() as AddressInfo).port;
}
