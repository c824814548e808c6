import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '#testing/scratch.ts';

const ids = ['007', '7', 'c', 'd', 'e'];
const edges = ids.slice(1).flatMap((id, at) => [`${ids[at]},${id},1000,100`, `${id},${ids[at]},1000,100`]);

export const SCENARIO = 'network: { file: . }\ndemand: { file: trips.csv }\n';

/** A folder with a street of five nodes, three trips, and scenario.yaml with these lines added. */
export function street(lines = '', files: Record<string, string | Buffer> = {}) {
  const folder = scratchFolder();
  const all = {
    'nodes.csv': ['node_index,pos_x,pos_y', ...ids.map((id, at) => `${id},${at * 1000},0`)].join('\n'),
    'edges.csv': ['from_node,to_node,distance,travel_time', ...edges].join('\n'),
    'trips.csv': 'id,time,origin,destination\nA,07:15,007,e\nB,07:16,7,d\nC,07:20,e,c\n',
    'scenario.yaml': SCENARIO + lines,
    ...files,
  };
  for (const [name, content] of Object.entries(all)) writeFileSync(join(folder, name), content);
  return { folder, file: join(folder, 'scenario.yaml'), out: join(folder, 'run') };
}
