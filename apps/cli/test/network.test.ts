import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '#testing/scratch.ts';
import { shuttles } from './cli.js';

function network(...args: string[]) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'nodes.csv'), 'node_index,pos_x,pos_y\na,0,0\nb,2000,0\nc,2000,1500\n');
  writeFileSync(
    join(cwd, 'edges.csv'),
    'from_node,to_node,distance,travel_time\na,b,2000,200\nb,a,2000,200\nb,c,1500,150\n',
  );
  return shuttles(['network', ...args], { cwd });
}

test('network says what was kept and what was dropped', () => {
  const { status, stdout, stderr } = network('.');
  expect(status).toBe(0);
  expect(stdout).toMatch(/Kept +2 nodes, 2 directed edges, 2\.0 km of road/);
  expect(stdout).toMatch(/Dropped\n +1 +nodes that cannot be both reached and left/);
  expect(stderr).toMatch(/^warning: Dropped 1 of 3 nodes/);
});

test('network --json reports under the options given', () => {
  const { stdout } = network('.', '--one-way', 'ignore', '--speed-by-lanes', '30,50', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ nodes: 3, roadKm: 3.5, guessed: { addedDirections: 1, missingLanes: 3 } });
});

test.for([[['city.osm']], [['.', '--speed-factor', '0']], [['.', '--crs', 'EPSG:99999']]])(
  'network %j exits 2',
  ([args]) => {
    const { status, stdout, stderr } = network(...args);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain(args.at(-1));
  },
);
