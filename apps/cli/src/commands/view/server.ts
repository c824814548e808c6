import { once } from 'node:events';
import { closeSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { InputError } from '@shuttles/core';
import { fileChunks, openBytes, openForReading } from '@shuttles/log/internal/node';
import { QUERY_PATH, TOKEN_HEADER, unpackQuery, type PageConfig, type Query } from '@shuttles/viewer/queries';
import { warn } from '../../terminal/output.js';
import { viewerPage, type ShownRun } from './page.js';
import { ServedRuns } from './served-runs.js';

const USUAL_PORT = 7420;
const MOST_QUERY_BYTES = 4 * 1024 * 1024;
const NEWLINE = 10;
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
  const log = openBytes(file);
  const start = Math.max(0, log.size - TAIL_BYTES);
  return start + log.read(start, log.size).lastIndexOf(NEWLINE) + 1;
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

const isQuery = (value: unknown): value is Query => {
  const { name, runs, args } = (value ?? {}) as Partial<Query>;
  return typeof name === 'string' && Array.isArray(runs) && runs.every(Number.isInteger) && Array.isArray(args);
};

async function queryIn(request: IncomingMessage): Promise<Query | undefined> {
  if (!(Number(request.headers['content-length']) <= MOST_QUERY_BYTES)) return undefined;
  const bytes = await buffer(request);
  try {
    const query = unpackQuery(bytes);
    return isQuery(query) ? query : undefined;
  } catch {
    return undefined;
  }
}

/** Another site can make a browser send a request here, but can neither read the page's token nor set its header. */
async function sendAnswer(
  served: ServedRuns | undefined,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { origin, host, [TOKEN_HEADER]: token } = request.headers;
  const foreign = origin !== undefined && origin !== 'null' && origin.replace(/^https?:\/\//, '') !== host;
  if (served === undefined || token !== served.token || foreign) {
    return refuse(
      response,
      403,
      'The server answers only the page that it gave out for the run as it now is. Reload the page.',
    );
  }
  const query = await queryIn(request);
  if (query === undefined) return refuse(response, 400, `This is not a query of at most ${MOST_QUERY_BYTES >> 20} MB.`);
  response.writeHead(200, { 'Content-Type': 'application/octet-stream' });
  const answering = served
    .ask(query)
    .subscribe({ next: (frame) => response.write(frame), complete: () => response.end() });
  response.on('close', () => answering.unsubscribe());
}

/** `served` is absent for a followed run, whose page takes in the log as it grows. */
interface ServedContent {
  readonly runs: readonly ShownRun[];
  readonly passenger: string | undefined;
  readonly tariff: string | undefined;
  served: ServedRuns | undefined;
}

/** A reload shows the runs as they now are. */
function configOf(site: ServedContent): PageConfig {
  const { runs, passenger, tariff } = site;
  if (site.served === undefined) {
    const growing = runs.map(({ name, files }) => ({ name, logBytes: bytesInWholeLines(files.log), warnings: [] }));
    return { source: 'follow', runs: growing, passenger, tariff };
  }
  if (site.served.changedOnDisk) {
    site.served.close();
    site.served = new ServedRuns(runs, site.served.policyFile).index();
  }
  return { source: 'server', runs: site.served.described, passenger, tariff, token: site.served.token };
}

/** Paths are matched whole, and never reach the file system. */
async function respond(site: ServedContent, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { headers, method, url = '' } = request;
  const [[path], { files }] = [url.split('?'), site.runs[0]!];
  response.setHeaders(HEADERS);
  if (!LOOPBACK_HOST.test(headers.host ?? '')) return refuse(response, 403, 'Use the address that was printed.');
  if (method === 'POST' && path === `/${QUERY_PATH}`) return sendAnswer(site.served, request, response);
  if (method !== 'GET') return refuse(response.setHeader('Allow', 'GET'), 405, 'Only GET is answered.');
  if (path === '/events.jsonl') return sendFile(response, files.log, site.served === undefined);
  if (path === '/network.json') return sendFile(response, files.map, false);
  if (path !== '/') return refuse(response, 404, 'There is nothing here.');
  const { opening, closing } = viewerPage(configOf(site));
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

/** Serves the viewer, its queries and the first run's two files on loopback until the process ends, and gives the port. */
export async function serveSite(site: ServedContent, port: number | undefined): Promise<number> {
  const server = createServer((request, response) => {
    respond(site, request, response).catch((error: Error) => reportFault(error, response));
  });
  await listen(server, port);
  return (server.address() as AddressInfo).port;
}
