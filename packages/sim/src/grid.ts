import { nodeIndex, type NodeIndex, type Roads } from '@shuttles/core';

/** Cells across the radius of a search: enough to visit near things first, few enough to pass over empty ones quickly. */
const CELLS_PER_RADIUS = 5;
const MOST_CELLS_ACROSS = 1024;

/** Things that move from node to node, found by distance. */
export class Grid<Item extends { readonly node: NodeIndex }> {
  private readonly cells: Item[][];
  private readonly cellOfNode: Int32Array;
  /** Steps from a cell to those around it, nearest first. */
  private readonly neighbours: number[];

  constructor(
    private readonly roads: Roads,
    private readonly radius: number,
  ) {
    const nodes = Array.from({ length: roads.nodeCount }, (_, node) => nodeIndex(node));
    const [west, east] = extent(nodes.map((node) => roads.x(node)));
    const [south, north] = extent(nodes.map((node) => roads.y(node)));
    const span = Math.max(east - west, north - south, 1);
    const reachMetres = Math.min(radius, span * Math.SQRT2);
    const size = Math.max(reachMetres / CELLS_PER_RADIUS, span / MOST_CELLS_ACROSS);
    // A margin of empty cells saves checking for the edge of the map.
    const reach = Math.ceil(reachMetres / size);
    const across = Math.floor(span / size) + 1 + 2 * reach;
    const cellAlong = (offset: number): number => Math.floor(offset / size) + reach;
    this.cells = Array.from({ length: across * across }, () => []);
    this.cellOfNode = Int32Array.from(
      nodes,
      (node) => cellAlong(roads.y(node) - south) * across + cellAlong(roads.x(node) - west),
    );

    const steps = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
    this.neighbours = steps
      .flatMap((up) => steps.map((right) => ({ step: up * across + right, distance: up * up + right * right })))
      .sort((one, other) => one.distance - other.distance)
      .map(({ step }) => step);
  }

  private cellAt(node: NodeIndex, step = 0): Item[] {
    return this.cells[(this.cellOfNode[node] as number) + step] as Item[];
  }

  /** Call with the node it was at, or null for a new item. */
  moved(item: Item, from: NodeIndex | null): void {
    const cell = this.cellAt(item.node);
    const left = from === null ? null : this.cellAt(from);
    if (cell === left) return;
    left?.splice(left.indexOf(item), 1);
    cell.push(item);
  }

  /** Everything within the radius by air, roughly nearest first. */
  around(node: NodeIndex): Item[] {
    const { roads, radius } = this;
    const x = roads.x(node);
    const y = roads.y(node);
    const found: Item[] = [];
    for (const step of this.neighbours) {
      for (const item of this.cellAt(node, step)) {
        if ((roads.x(item.node) - x) ** 2 + (roads.y(item.node) - y) ** 2 <= radius * radius) found.push(item);
      }
    }
    return found;
  }
}

const extent = (values: readonly number[]): [number, number] => [
  values.reduce((least, value) => Math.min(least, value)),
  values.reduce((most, value) => Math.max(most, value)),
];
