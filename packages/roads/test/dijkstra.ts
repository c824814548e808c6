import type { RoadMap } from '@shuttles/core';

const thousandths = (value: number) => Math.round(value * 1000);

/** The plainest search there is: the best paths from every node to one, in millimetres and milliseconds. */
export function bestPathsTo({ nodes, edges }: RoadMap, to: number) {
  const leaving = nodes.id.map((): number[] => []);
  const entering = nodes.id.map((): number[] => []);
  edges.from.forEach((from, edge) => leaving[from].push(edge));
  edges.to.forEach((end, edge) => entering[end].push(edge));
  const best = nodes.id.map((_, node) => (node === to ? [0, 0] : [Infinity, Infinity]));
  const compare = (a: number[], b: number[]) => a[0] - b[0] || a[1] - b[1];
  const via = (edge: number) => {
    const [mm, ms] = best[edges.to[edge]];
    return [mm + thousandths(edges.metres[edge]), ms + thousandths(edges.seconds[edge])];
  };

  const open = new Set([to]);
  while (open.size > 0) {
    const node = [...open].reduce((a, b) => (compare(best[b], best[a]) < 0 ? b : a));
    open.delete(node);
    for (const edge of entering[node]) {
      if (compare(via(edge), best[edges.from[edge]]) >= 0) continue;
      best[edges.from[edge]] = via(edge);
      open.add(edges.from[edge]);
    }
  }

  function path(from: number): number[] {
    if (from === to) return [];
    const edge = leaving[from].find((candidate) => compare(via(candidate), best[from]) === 0)!;
    return [edge, ...path(edges.to[edge])];
  }
  return (from: number) => ({ mm: best[from][0], ms: best[from][1], path: path(from) });
}
