import type { RoadMap } from '@shuttles/core';
import fc from 'fast-check';
import { randomTown } from '../src/index.js';

type Edge = [from: number, to: number, metres?: number, seconds?: number, bends?: number[]];

export const mapOf = (places: number[][], edges: Edge[]): RoadMap => ({
  format: 1,
  credit: null,
  crs: null,
  nodes: { id: places.map((_, node) => `n${node}`), x: places.map(([x]) => x), y: places.map(([, y]) => y) },
  edges: {
    from: edges.map((edge) => edge[0]),
    to: edges.map((edge) => edge[1]),
    metres: edges.map((edge) => edge[2] ?? 100),
    seconds: edges.map((edge) => edge[3] ?? 10),
    bends: edges.map((edge) => edge[4] ?? []),
  },
});

export const inARow = (count: number) => Array.from({ length: count }, (_, node) => [node * 100, 0]);

export const towns = fc
  .tuple(fc.nat(), fc.integer({ min: 1, max: 60 }))
  .map(([seed, nodes]) => randomTown(seed, nodes));
