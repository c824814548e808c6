import type { RoadMap } from '@shuttles/core';

/** Metres along a street within which a place is at a corner, and near one. */
const AT_METRES = 15;
const NEAR_METRES = 300;

function edgesByNode({ nodes, edges: { from, to } }: RoadMap): number[][] {
  const touching = nodes.id.map((): number[] => []);
  from.forEach((start, edge) => {
    touching[start]!.push(edge);
    touching[to[edge]!]!.push(edge);
  });
  return touching;
}

/**
 * Returns a function that names a node as people would: by its stop, as "West 44th Street at 7th Avenue", as
 * "West 44th Street near 7th Avenue", or by its street alone. It gives undefined where no street there has a name.
 */
export function placeNamer(map: RoadMap): (node: number) => string | undefined {
  const { from, to, metres, name: streetOf = [] } = map.edges;
  const known = new Map<number, string | undefined>();
  for (const { node, name } of map.stops ?? []) if (name !== '' && !known.has(node)) known.set(node, name);
  if (from.length === 0) {
    // The places of a record that came with no map are its zones, its points and its own names.
    const zones = new Map(map.zones?.map(({ id, name }) => [id, name]));
    return (node) => zones.get(map.nodes.id[node] ?? '') ?? map.nodes.id[node]?.replace(/^\d+$/, 'zone $&');
  }
  if (streetOf.length === 0) return (node) => known.get(node);
  const touching = edgesByNode(map);

  const streetAt = (node: number, besides = ''): string | undefined =>
    touching[node]?.map((edge) => streetOf[edge]!).find((name) => name !== '' && name !== besides);

  /** Follows the street both ways, nearest node first, to where another meets it. */
  function nameOf(start: number): string | undefined {
    const street = streetAt(start);
    if (street === undefined) return undefined;
    const open = [{ node: start, away: 0 }];
    const passed = new Set<number>();
    for (let next = open.pop(); next !== undefined && next.away <= NEAR_METRES; next = open.pop()) {
      const { node, away } = next;
      const crossing = streetAt(node, street);
      if (crossing !== undefined) return `${street} ${away <= AT_METRES ? 'at' : 'near'} ${crossing}`;
      if (passed.has(node)) continue;
      passed.add(node);
      for (const edge of touching[node]!) {
        const other = from[edge]! + to[edge]! - node;
        if (streetOf[edge] === street && !passed.has(other)) open.push({ node: other, away: away + metres[edge]! });
      }
      open.sort((one, other) => other.away - one.away);
    }
    return street;
  }

  return (node) => {
    if (!known.has(node)) known.set(node, nameOf(node));
    return known.get(node);
  };
}
