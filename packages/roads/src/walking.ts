import { nodeIndex, type Metres, type RoadMap, type Walk } from '@shuttles/core';
import FlatQueue from 'flatqueue';
import { groupByKey } from './adjacency.js';

/** The map's stops or, where it has none, every node that no motorway, slip road or tunnel touches. */
function boardingPlaces({ nodes, edges, stops }: RoadMap): Uint8Array {
  const isPlace = new Uint8Array(nodes.id.length).fill(stops === undefined ? 1 : 0);
  if (stops !== undefined) for (const { node } of stops) isPlace[node] = 1;
  else
    edges.noStop?.forEach((isBarred, edge) => {
      if (isBarred) isPlace[edges.from[edge]!] = isPlace[edges.to[edge]!] = 0;
    });
  return isPlace;
}

/** Finds the shortest walks from a node to the places where one may board, nearest first. One-way streets go both ways. */
export function createWalkSearch(map: RoadMap): (start: number, maxMetres: number) => Walk[] {
  const { from, to, metres, noWalk } = map.edges;
  // Edge e is listed at its start as e, and at its end as e + from.length.
  const { first, items } = groupByKey([...from, ...to], map.nodes.id.length);
  const isPlace = boardingPlaces(map);

  return (start, maxMetres) => {
    const reached = new Map([[start, { millimetres: 0, edge: -1, previous: -1 }]]);
    const edgesTo = (end: number): number[] => {
      const edges: number[] = [];
      for (let step = reached.get(end)!; step.edge >= 0; step = reached.get(step.previous)!) edges.push(step.edge);
      return edges.reverse();
    };
    const walks: Walk[] = [];
    const queue = new FlatQueue<number>();
    queue.push(start, 0);
    while (queue.length > 0) {
      const walked = queue.peekValue()!;
      const node = queue.pop()!;
      if (walked > reached.get(node)!.millimetres) continue;
      if (isPlace[node]) walks.push({ node: nodeIndex(node), metres: (walked / 1000) as Metres, edges: edgesTo(node) });
      for (let item = first[node]!; item < first[node + 1]!; item++) {
        const edge = items[item]! % from.length;
        const next = from[edge] === node ? to[edge]! : from[edge]!;
        const millimetres = walked + Math.round(metres[edge]! * 1000);
        if (noWalk?.[edge] || millimetres / 1000 > maxMetres) continue;
        if (millimetres >= (reached.get(next)?.millimetres ?? Infinity)) continue;
        reached.set(next, { millimetres, edge, previous: node });
        queue.push(next, millimetres);
      }
    }
    return walks.sort((one, other) => one.metres - other.metres || one.node - other.node);
  };
}
