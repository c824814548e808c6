import * as t from 'io-ts';
import { Amount, Count, Finite, nullable } from './units.js';

/** The codec of what every map has. `flawOfMap` checks the rest. */
export const RoadMap = t.type({
  format: t.literal(1),
  /** Whom to credit wherever the map is shown. */
  credit: nullable(t.string),
  /** The plane as a PROJ string, or null where the map is not tied to the Earth. */
  crs: nullable(t.string),
  nodes: t.type({ id: t.array(t.string), x: t.array(Finite), y: t.array(Finite) }),
  edges: t.type({
    from: t.array(Count),
    to: t.array(Count),
    metres: t.array(Amount),
    seconds: t.array(Amount),
    /** Per edge, the points between its two ends, as x, y, x, y… */
    bends: t.array(t.array(Finite)),
  }),
});

/** An area by which a record names its places. */
const Zone = t.type({
  id: t.string,
  name: t.string,
  /** Its outlines and holes, each as x, y, x, y… A point is inside if an odd number of them surround it. */
  rings: t.array(t.array(Finite)),
});
export type Zone = t.TypeOf<typeof Zone>;

const ServiceStop = t.type({ id: t.string, name: t.string, node: Count });
export type ServiceStop = Readonly<t.TypeOf<typeof ServiceStop>>;

/** For each edge, 1 where something holds and 0 where it does not. */
type Flags = readonly number[];

/**
 * The content of network.json: a strongly connected directed graph, in columns.
 * A record that was imported without roads has its places as nodes, and no edges.
 * Positions are metres east (x) and north (y) in a plane. Every edge is a whole number
 * of millimetres and of milliseconds, and at least one of each. An optional part is absent where it would say nothing.
 */
export type RoadMap = t.TypeOf<typeof RoadMap> & {
  edges: {
    /** The street's name, or ''. */
    readonly name?: readonly string[];
    /** The id of the link in MATSim, or of the edge in SUMO. The pieces of a cut edge share it. */
    readonly id?: readonly string[];
    /** Nobody boards or alights along it: a motorway, its slip road or a tunnel. */
    readonly noStop?: Flags;
    readonly noWalk?: Flags;
  };
  /**
   * Sequences of two or more edges that may not be driven in a row, with or without a stop between them.
   * Where one may not turn about, the edge and its way back are such a sequence. They leave every node within reach.
   */
  readonly forbidden?: readonly (readonly number[])[];
  /** Nodes where a drive may begin or end, but which it may not pass. */
  readonly stopOnly?: readonly number[];
  /** The coordinate system of a MATSim network's own file, in which its plans and stops give their positions. */
  readonly sourceCrs?: string;
  /** How many nodes, at the end of the list, were cut into edges so that shuttles can stop between junctions. */
  readonly cutNodes?: number;
  /** The only places where people board and alight. Several may share a node. */
  readonly stops?: readonly ServiceStop[];
  readonly zones?: readonly Zone[];
  /** Places of a record whose position is not known. Their `x` and `y` serve only to draw them. */
  readonly unplaced?: readonly number[];
};

const isText = (value: unknown): boolean => typeof value === 'string';
const isFlag = (value: unknown): boolean => value === 0 || value === 1;

const OPTIONAL_EDGE_COLUMNS = { name: isText, id: isText, noStop: isFlag, noWalk: isFlag };
const NODE_COLUMNS = Object.keys(RoadMap.props.nodes.props);
const EDGE_COLUMNS = [...Object.keys(RoadMap.props.edges.props), ...Object.keys(OPTIONAL_EDGE_COLUMNS)];

type Columns = Readonly<Record<string, unknown>>;

const only = <Table extends Columns>(table: Table, names: readonly string[]): Table =>
  Object.fromEntries(names.flatMap((name) => (table[name] === undefined ? [] : [[name, table[name]]]))) as Table;

/** The map with its keys in the order of network.json, and no others. */
export function inFileOrder(map: RoadMap): RoadMap {
  const ordered = { ...map, nodes: only(map.nodes, NODE_COLUMNS), edges: only(map.edges, EDGE_COLUMNS) };
  return only(ordered, [
    ...Object.keys(RoadMap.props),
    'forbidden',
    'stopOnly',
    'cutNodes',
    'sourceCrs',
    'stops',
    'zones',
    'unplaced',
  ]);
}

/** A map's nodes or edges at these positions, with every column that they have. */
export const rowsAt = <Table extends RoadMap['nodes'] | RoadMap['edges']>(
  table: Table,
  rows: readonly number[],
): Table =>
  Object.fromEntries(
    Object.entries(table).map(([name, column]: [string, readonly unknown[]]) => [name, rows.map((row) => column[row])]),
  ) as unknown as Table;

const haveLength = (table: Columns, length: number): boolean =>
  Object.values(table).every((column) => Array.isArray(column) && column.length === length);

const haveTypes = (table: Columns, tests: Readonly<Record<string, (value: unknown) => boolean>>): boolean =>
  Object.entries(tests).every(([name, test]) => (table[name] as unknown[] | undefined)?.every(test) ?? true);

/** What is wrong with a map that its codec accepts, if anything. */
export function flawOfMap(map: RoadMap): string | undefined {
  const { nodes, edges, forbidden = [], stopOnly = [], cutNodes = 0, zones = [], unplaced = [] } = inFileOrder(map);
  const isNode = (node: number): boolean => Count.is(node) && node < nodes.id.length;
  const isDrive = (drive: readonly number[]): boolean =>
    Array.isArray(drive) &&
    drive.length > 1 &&
    drive.every(
      (edge, i) =>
        Count.is(edge) && edge < edges.from.length && (i === 0 || edges.to[drive[i - 1]] === edges.from[edge]),
    );
  if (!haveLength(nodes, nodes.id.length)) return 'its node columns differ in length';
  if (!haveLength(edges, edges.from.length)) return 'its edge columns differ in length';
  if (!haveTypes(edges, OPTIONAL_EDGE_COLUMNS)) return 'a column holds a value of the wrong type';
  if (!edges.from.every(isNode) || !edges.to.every(isNode)) return 'an edge names a node that is not there';
  if (edges.bends.some(({ length }) => length % 2 === 1)) return 'a bend has an x and no y';
  if (!Array.isArray(forbidden) || !forbidden.every(isDrive)) return 'a forbidden turn is not a sequence of its edges';
  if (!isText(map.sourceCrs ?? '')) return 'its source coordinate system is not text';
  if (!Array.isArray(stopOnly) || !stopOnly.every(isNode)) return 'a stop-only node is not there';
  const { stops = [] } = map;
  if (!t.array(ServiceStop).is(stops) || !stops.every(({ node }) => isNode(node))) return 'a stop is not at a node';
  if (!t.array(Zone).is(zones)) return 'a zone lacks its id, its name or its rings';
  if (!Array.isArray(unplaced) || !unplaced.every(isNode)) return 'an unplaced node is not there';
  return Count.is(cutNodes) && cutNodes <= nodes.id.length ? undefined : 'it counts more cut nodes than it has';
}
