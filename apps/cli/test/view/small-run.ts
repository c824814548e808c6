import { cpSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { shuttles } from '../cli.js';

export const MARKUP_ID = '</script><img src=x>';

const csv = (...rows: unknown[][]) => rows.map((row) => row.join(',')).join('\n');

/**
 * A street of five nodes, 0 to 4, a kilometre and 100 s apart. At 07:00 one shuttle takes A from 0 to 4.
 * The passenger whose id is markup shares the ride from 1 to 3. C, at 2, wants to go back to 0 and is refused.
 */
function record() {
  const scratch = mkdtempSync(join(tmpdir(), 'shuttles-'));
  const write = (file: string, text: string) => writeFileSync(join(scratch, file), text);
  const edges = [0, 1, 2, 3].flatMap((node) => [
    [node, node + 1, 1000, 100],
    [node + 1, node, 1000, 100],
  ]);
  mkdirSync(join(scratch, 'map'));
  write('map/nodes.csv', csv(['node_index,pos_x,pos_y'], ...[0, 1, 2, 3, 4].map((node) => [node, node * 1000, 0])));
  write('map/edges.csv', csv(['from_node,to_node,distance,travel_time'], ...edges));
  write(
    'trips.csv',
    csv(['id,time,origin,destination'], ['A', '07:00', 0, 4], [MARKUP_ID, '07:01', 1, 3], ['C', '07:02', 2, 0]),
  );
  const fleet = { size: 1, start: ['0'], idle: 'park' };
  write('scenario.json', JSON.stringify({ network: { file: 'map' }, demand: { file: 'trips.csv' }, fleet }));
  expect(shuttles(['run', 'scenario.json', '--out', 'street'], { cwd: scratch })).toMatchObject({ status: 0 });
  return scratch;
}

let recorded: string | undefined;

export function removeSharedRun(): void {
  if (recorded) rmSync(recorded, { recursive: true });
  recorded = undefined;
}

/** The folder of that run, for tests that change nothing in it. */
export const sharedRun = (): string => join((recorded ??= record()), 'street');

/** A copy of it and its inputs, for one test. */
export function smallRun(name = 'street') {
  const scratch = scratchFolder();
  const folder = join(scratch, name);
  cpSync(join(sharedRun(), '..'), scratch, { recursive: true, filter: (file) => !file.endsWith('.html') });
  renameSync(join(scratch, 'street'), folder);
  return { scratch, folder, log: join(folder, 'events.jsonl'), map: join(folder, 'network.json') };
}
