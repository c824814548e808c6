import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '@shuttles/log/internal/node';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../src/index.js';
import { verifyFolder } from '../../src/node.js';
import { asImport, cancellation, chained, detour, folderOf, forked, load, onStreet } from './runs.js';
import { randomCase, simulated, textOf, trip } from './runs.js';

const verifyLines = (lines, map, options = {}) =>
  verifyRun(
    { file: 'events.jsonl', lines: () => [{ lines, firstLine: 1 }], mapBytes: () => map },
    { sha256, ...options },
  );
const verifyEvents = ({ events, map }) => verifyLines(chained(events), map);

describe('a sound run', () => {
  it('passes, with a count of what was worked out', async () => {
    const run = await load(detour());
    expect(await verifyRun(run, { sha256 })).toEqual({
      ...{ ok: true, fault: null, events: run.length, head: run.eventAt(run.length).hash, anchored: false },
      ...{ legs: 3, fares: 2, quotes: 3, promises: 0, distances: 'routed' },
    });
  });

  it('passes on random towns, with parties, bookings and cancellations', () =>
    fc.assert(
      fc.asyncProperty(randomCase(), async (given) => {
        expect((await verifyEvents(simulated(given))).fault).toBeNull();
      }),
      { numRuns: 150 },
    ));

  it.each([
    ['a credit', cancellation],
    ['a fork', () => forked(detour(), 8)],
    ['recorded distances', () => asImport(detour(), 'recorded')],
    ['estimated distances', () => asImport(detour(), 'estimated')],
    ['no passengers', () => onStreet([])],
  ])('passes with %s', async (_, run) => expect((await verifyEvents(run())).fault).toBeNull());

  it('passes with Windows line endings, and leaves the folder as it was', async () => {
    const { events, map } = detour();
    const folder = folderOf(chained(events).join('\r\n'), map);
    expect((await verifyFolder(folder)).ok).toBe(true);
    expect(readdirSync(folder).sort()).toEqual(['events.jsonl', 'network.json']);
  });
});

describe('a damaged file', () => {
  const { events, map } = detour();
  const lines = chained(events);
  const faultIn = async (log, bytes = map) => (await verifyFolder(folderOf(log, bytes))).fault;

  it('is caught at whichever line was edited, dropped, doubled or swapped', async () => {
    for (const [at, line] of lines.entries()) {
      const lineOf = async (damaged) => (await verifyLines(damaged, map)).fault?.line;
      expect(await lineOf(lines.with(at, line.replace('"time":', '"time": ')))).toBe(at + 1);
      expect(await lineOf(lines.toSpliced(at, 1))).toBe(at + 1);
      expect(await lineOf(lines.toSpliced(at, 0, line))).toBe(at + 2);
      if (at > 0) expect(await lineOf(lines.toSpliced(at - 1, 2, line, lines[at - 1]))).toBe(at);
    }
  });

  it.each([
    ['an edit', lines.with(4, lines[4].replace('"party":1', '"party":2')), 'chain', 5],
    ['a first line that is gone', lines.slice(1), 'sequence', 1],
    ['a first line that is not JSON', lines.with(0, 'run'), 'syntax', 1],
    ['a line that is no event', lines.with(6, '{"seq":7}'), 'syntax', 7],
    ['no closing event', lines.slice(0, -1), 'unfinished', lines.length],
    ['nothing in it', [], 'unfinished', 1],
  ])('with %s', async (_, damaged, check, seq) => {
    expect(await faultIn(textOf(damaged))).toMatchObject({ check, seq, line: seq });
  });

  it('with a torn line, before or after the closing event', async () => {
    expect(await faultIn(textOf(lines).slice(0, -20))).toMatchObject({ check: 'unfinished', line: lines.length });
    expect(await faultIn(`${textOf(lines)}{"seq":`)).toMatchObject({ line: lines.length + 1 });
  });

  it('with another map', async () => {
    const other = Buffer.from(map.toString().replace('600', '601'));
    expect(await faultIn(textOf(lines), other)).toMatchObject({ check: 'map', seq: 1 });
  });

  it('is never passed, and never throws, whichever byte changes', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(), fc.integer({ min: 1, max: 90 }), async (row, column, shift) => {
        const at = 1 + (row % (lines.length - 1));
        const bytes = Buffer.from(lines[at]);
        bytes[column % bytes.length] += shift;
        expect((await verifyLines(lines.with(at, bytes.toString()), map)).fault?.line).toBe(at + 1);
      }),
    ));

  it('is not blamed for a newer format or a missing map', async () => {
    const newer = folderOf(textOf(chained([{ format: 3 }])), map);
    await expect(verifyFolder(newer)).rejects.toThrow(/is in format 3/);
    const mapless = folderOf(textOf(lines), map);
    rmSync(join(mapless, 'network.json'));
    await expect(verifyFolder(mapless)).rejects.toThrow(/network.json: there is no such file/);
  });

  it('that was written afresh is caught only by its head', async () => {
    const head = JSON.parse(lines.at(-1)).hash;
    const rewritten = chained(onStreet([trip('A', 0, 6)]).events);
    expect((await verifyLines(rewritten, map)).ok).toBe(true);
    expect((await verifyLines(rewritten, map, { head })).fault).toMatchObject({ check: 'head', seq: rewritten.length });
    expect(await verifyLines(lines, map, { head: head.toUpperCase() })).toMatchObject({ ok: true, anchored: true });
    expect((await verifyLines(lines, map, { head: JSON.parse(lines[2]).hash })).fault.problem).toMatch(/of event 3$/);
  });
});

describe('a forgery with its hashes recomputed', () => {
  it('fails whichever amount of money is changed, on random towns', () =>
    fc.assert(
      fc.asyncProperty(randomCase(undefined, 15), fc.nat(), async (given, pick) => {
        const { events, map } = simulated(given);
        const amounts = [];
        const gather = (holder, event, isMoney) =>
          Object.entries(holder).forEach(([key, value]) => {
            if (typeof value === 'number' && (isMoney || key.endsWith('Micros'))) amounts.push({ holder, key, event });
            else if (value && typeof value === 'object') gather(value, event, key.endsWith('Micros'));
          });
        for (const event of events.slice(1)) gather(event, event, false);
        fc.pre(amounts.length > 0);
        const { holder, key, event } = amounts[pick % amounts.length];
        holder[key] += 1;
        expect((await verifyEvents({ events, map })).fault?.seq).toBe(event.seq);
      }),
    ));
});

it("takes none of core's pricing or reducers", () => {
  const folder = new URL('../../src/verify/', import.meta.url);
  const imported = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => [
      ...readFileSync(new URL(name, folder), 'utf8').matchAll(/import \{([^}]*)\} from '@shuttles\/core'/g),
    ])
    .flatMap(([, names]) => names.split(',').map((name) => name.trim()));
  expect(imported.filter((name) => !name.startsWith('type '))).toEqual(['InputError']);
});
