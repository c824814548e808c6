import type { RoadMap, Walk } from '@shuttles/core';
import { thousandths } from './pricing.js';
import { impossible, mismatch } from './verification.js';

export interface MeasuredPath {
  readonly end: number;
  readonly millimetres: number;
  readonly milliseconds: number;
}

/** The map as the checks need it. It follows the edges it is given, and never looks for a path. */
export class MapChecker {
  private readonly starts: Uint32Array;
  private readonly ends: Uint32Array;
  private readonly millimetres: Float64Array;
  private readonly milliseconds: Float64Array;
  /** The forbidden sequences, by their last edge. */
  private readonly bans = new Map<number, (readonly number[])[]>();
  private longestBan = 0;
  private readonly stops: ReadonlySet<number> | undefined;

  constructor(private readonly map: RoadMap) {
    this.starts = new Uint32Array(map.edges.from);
    this.ends = new Uint32Array(map.edges.to);
    this.millimetres = new Float64Array(map.edges.metres).map(thousandths);
    this.milliseconds = new Float64Array(map.edges.seconds).map(thousandths);
    this.stops = map.stops && new Set(map.stops.map(({ node }) => node));
    for (const ban of map.forbidden ?? []) {
      this.bans.set(ban.at(-1)!, [...(this.bans.get(ban.at(-1)!) ?? []), ban]);
      this.longestBan = Math.max(this.longestBan, ban.length);
    }
  }

  /** A ride that calls at such a node may be shorter than the direct path, which may not pass it. */
  get hasStopOnlyNodes(): boolean {
    return this.map.stopOnly !== undefined;
  }

  /** Checks a drive that follows the edges `before`, whether or not the shuttle stopped in between. */
  checkTurns(before: readonly number[], edges: readonly number[]): void {
    if (this.longestBan === 0) return;
    const driven = before.concat(edges);
    for (let at = before.length; at < driven.length; at++) {
      const ban = this.bans
        .get(driven[at]!)
        ?.find((each) => each.every((edge, nth) => edge === driven[at + 1 - each.length + nth]));
      if (ban === undefined) continue;
      const nodes = [this.starts[ban[0]!]!, ...ban.map((edge) => this.ends[edge]!)].map((node) => this.name(node));
      throw impossible(`the drive makes a forbidden turn, from ${nodes.join(' to ')}`);
    }
  }

  lastEdgesAfter(before: readonly number[], edges: readonly number[], count: number): readonly number[] {
    return this.longestBan === 0 ? before : before.concat(edges.slice(0, count)).slice(-this.longestBan);
  }

  /** A record that was imported without a map has only places. */
  get hasRoads(): boolean {
    return this.starts.length > 0;
  }

  name(node: number): string {
    return `node ${this.map.nodes.id[node] ?? `#${node}`}`;
  }

  checkNode(node: number): void {
    if (node >= this.map.nodes.id.length) throw impossible(`${this.name(node)} is not on the map`);
  }

  checkEdge(edge: number): void {
    if (edge >= this.starts.length) throw impossible(`edge ${edge} is not on the map`);
  }

  /** Where the map has stops, people board and alight nowhere else. */
  checkStop(node: number): void {
    if (this.stops?.has(node) === false) throw impossible(`${this.name(node)} is not a stop`);
  }

  metresTo(from: { readonly x: number; readonly y: number }, node: number): number {
    return Math.hypot(this.map.nodes.x[node]! - from.x, this.map.nodes.y[node]! - from.y);
  }

  metresByAir(from: number, to: number): number {
    return this.metresTo({ x: this.map.nodes.x[from]!, y: this.map.nodes.y[from]! }, to);
  }

  /** A walk follows its edges in either direction, and none that is closed to walkers. */
  checkFootpath(start: number, { node, metres, edges }: Walk): void {
    let [end, millimetres] = [start, 0];
    for (const edge of edges) {
      if (this.starts[edge] !== end && this.ends[edge] !== end)
        throw impossible(`no edge ${edge} touches ${this.name(end)}`);
      if (this.map.edges.noWalk?.[edge]) throw impossible(`nobody may walk along edge ${edge}`);
      end = this.starts[edge] === end ? this.ends[edge]! : this.starts[edge]!;
      millimetres += this.millimetres[edge]!;
    }
    if (end !== node) throw impossible(`the walk leads to ${this.name(end)}, not ${this.name(node)}`);
    if (thousandths(metres) !== millimetres)
      throw mismatch('invariant', 'the walk in metres', metres, millimetres / 1000);
  }

  /** Adds up the first `count` edges, each of which must begin where the one before ends. */
  follow(start: number, edges: readonly number[], count: number): MeasuredPath {
    let end = start;
    let millimetres = 0;
    let milliseconds = 0;
    for (let at = 0; at < count; at++) {
      const edge = edges[at]!;
      if (this.starts[edge] !== end) throw impossible(`the map has no edge ${edge} that leaves ${this.name(end)}`);
      end = this.ends[edge]!;
      millimetres += this.millimetres[edge]!;
      milliseconds += this.milliseconds[edge]!;
    }
    return { end, millimetres, milliseconds };
  }
}
