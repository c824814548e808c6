import type { RoadMap } from '@shuttles/core';
import type { Row } from '../../tables/grid.js';
import { readTable } from '../../tables/read-table.js';
import type { MapOptions } from '../map-options.js';
import type { Notes } from '../map-report.js';
import { kmhByLanes, UNCLASSED_KMH } from '../tags/speed.js';

const YES = /^(true|1|yes)$/i;

interface NodeTable {
  readonly nodes: RoadMap['nodes'];
  readonly indexOf: ReadonlyMap<string, number>;
}

interface EdgeTable {
  /** A distance or time that the file leaves out is NaN. */
  readonly edges: RoadMap['edges'];
  readonly lanes: readonly string[];
  readonly namesOsmWays: boolean;
}

export async function readNodes(path: string, notes: Notes): Promise<NodeTable> {
  const table = await readTable(path, ['node_index', 'pos_x', 'pos_y', 'is_stop_only']);
  notes.remarks.push(...table.warnings);
  const [id, x, y] = [table.column('node_index'), table.column('pos_x'), table.column('pos_y')];
  const stopOnly = table.findColumn('is_stop_only');
  const nodes: RoadMap['nodes'] = { id: [], x: [], y: [] };
  const indexOf = new Map<string, number>();
  table.forEachRow((row) => {
    const name = table.filled(row, id);
    if (indexOf.has(name)) throw table.cellFault(row, id, 'is used twice', 'Give each node its own id.');
    indexOf.set(name, nodes.id.push(name) - 1);
    nodes.x.push(table.number(row, x));
    nodes.y.push(table.number(row, y));
    if (YES.test(table.text(row, stopOnly))) notes.guessed.stopOnlyNodes++;
  });
  return { nodes, indexOf };
}

export async function readEdges(path: string, indexOf: NodeTable['indexOf'], notes: Notes): Promise<EdgeTable> {
  const table = await readTable(path, ['from_node', 'to_node', 'distance', 'travel_time']);
  notes.remarks.push(...table.warnings);
  const [from, to] = [table.column('from_node'), table.column('to_node')];
  const [distance, time, laneCount] = ['distance', 'travel_time', 'lanes'].map((name) => table.findColumn(name));

  function node(row: Row, column: number): number {
    const id = table.filled(row, column);
    // pandas writes 7 as 7.0 once a column has held a gap.
    const index = indexOf.get(id) ?? indexOf.get(id.replace(/\.0$/, ''));
    if (index !== undefined) return index;
    throw table.cellFault(row, column, 'is not in nodes.csv', 'Add the node, or remove the edge.');
  }
  function amount(row: Row, column: number | undefined): number {
    if (column === undefined || table.text(row, column) === '') return NaN;
    const value = table.number(row, column);
    if (value < 0) throw table.cellFault(row, column, 'is negative', 'Give metres and seconds of 0 or more.');
    return value;
  }

  const edges: RoadMap['edges'] = { from: [], to: [], metres: [], seconds: [], bends: [] };
  const lanes: string[] = [];
  const straight: number[] = [];
  table.forEachRow((row) => {
    edges.from.push(node(row, from));
    edges.to.push(node(row, to));
    edges.metres.push(amount(row, distance));
    edges.seconds.push(amount(row, time));
    edges.bends.push(straight);
    if (laneCount !== undefined) lanes.push(table.text(row, laneCount));
  });
  if (edges.from.length === 0)
    throw table.fault(
      table.header,
      'there are no edges below the header',
      'Add a row for each direction of each road.',
    );
  // FleetPy's OpenStreetMap converter writes each way's id as source_edge_id.
  return { edges, lanes, namesOsmWays: table.findColumn('source_edge_id', 'osm_id', 'osmid') !== undefined };
}

/** Fills in, in place, the distances and times that the file leaves out or that the options replace. */
export function completeEdges(
  { nodes: { x, y }, edges: { from, to, metres, seconds } }: Pick<RoadMap, 'nodes' | 'edges'>,
  lanes: readonly string[],
  { speedByLanes }: MapOptions,
  notes: Notes,
): void {
  for (let edge = 0; edge < from.length; edge++) {
    if (Number.isNaN(metres[edge])) {
      metres[edge] = Math.sqrt((x[from[edge]!]! - x[to[edge]!]!) ** 2 + (y[from[edge]!]! - y[to[edge]!]!) ** 2);
      notes.guessed.missingLengths++;
    }
    if (speedByLanes) {
      seconds[edge] = metres[edge]! / (kmhByLanes(lanes[edge], speedByLanes, notes) / 3.6);
    } else if (Number.isNaN(seconds[edge])) {
      seconds[edge] = metres[edge]! / (UNCLASSED_KMH / 3.6);
      notes.guessed.missingSpeeds++;
    }
  }
}
