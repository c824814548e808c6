import FlatQueue from 'flatqueue';
import { isBetter } from './graph.js';
import type { Hierarchy } from './hierarchy.js';
import { ENTRY, HubLabels, labelFrom, labelTo } from './hub-labels.js';

/** Few enough to stay in the processor's cache. */
const SLOT_BITS = 14;
/** A slot holds the pair's key, its cost and its tie-breaker. */
const SLOT = 3;

/** Labels grow faster than the map, so on a very large one only the highest nodes get them. */
const labelledOf = (nodeCount: number): number => Math.max(160_000, Math.ceil(nodeCount / 3));

/**
 * The costs of best paths. One end is pinned: its distances to hubs are spread out by rank. From the other, a labelled
 * node takes the least sum over its hubs, and a lower one the least over its higher neighbours.
 * Each answer is kept until another pair takes its slot, since the same pairs, and those neighbours, come again and again.
 */
export class Distances {
  private readonly slots = new Float64Array(SLOT * 2 ** SLOT_BITS).fill(NaN);
  private readonly labels: HubLabels;
  private readonly pins: Pins;

  constructor(
    private readonly hierarchy: Hierarchy,
    labelled = labelledOf(hierarchy.rankOf.length),
  ) {
    this.labels = new HubLabels(hierarchy, labelled);
    this.pins = new Pins(hierarchy, this.labels);
  }

  cost(from: number, to: number): number {
    return this.slots[this.slotOfNodes(from, to) + 1]!;
  }

  tie(from: number, to: number): number {
    return this.slots[this.slotOfNodes(from, to) + 2]!;
  }

  private slotOfNodes(from: number, to: number): number {
    const { rankOf } = this.hierarchy;
    const fromRank = rankOf[from];
    const toRank = rankOf[to];
    if (fromRank !== undefined && toRank !== undefined) return this.slotOf(fromRank, toRank, undefined);
    throw new RangeError(`No path from ${from} to ${to}: the map's nodes are 0 to ${rankOf.length - 1}.`);
  }

  /** From here on, nodes go by their ranks. */
  private slotOf(from: number, to: number, pin: Pin | undefined): number {
    const at = SLOT * ((Math.imul(from, 0x9e3779b1) + Math.imul(to, 0x85ebca6b)) >>> (32 - SLOT_BITS));
    const key = from * 2 ** 26 + to;
    if (this.slots[at] !== key) {
      this.measure(from, to, pin ?? this.pins.either(labelFrom(from), labelTo(to)), at);
      this.slots[at] = key;
    }
    return at;
  }

  private measure(from: number, to: number, pin: Pin, answerAt: number): void {
    const { slots, labels } = this;
    const endIsPinned = pin.label === labelTo(to);
    const rank = endIsPinned ? from : to;
    if (rank >= labels.lowestRank) return this.meet(pin, endIsPinned ? labelFrom(from) : labelTo(to), answerAt);

    const { first, other, cost, tie } = endIsPinned ? this.hierarchy.up : this.hierarchy.down;
    let bestCost = pin.paths[2 * rank]!;
    let bestTie = pin.paths[2 * rank + 1]!;
    for (let arc = first[rank]!, end = first[rank + 1]!; arc < end; arc++) {
      if (cost[arc]! > bestCost) continue;
      const rest = endIsPinned ? this.slotOf(other[arc]!, to, pin) : this.slotOf(from, other[arc]!, pin);
      const viaCost = cost[arc]! + slots[rest + 1]!;
      const viaTie = tie[arc]! + slots[rest + 2]!;
      if (!isBetter(viaCost, viaTie, bestCost, bestTie)) continue;
      bestCost = viaCost;
      bestTie = viaTie;
    }
    slots[answerAt + 1] = bestCost;
    slots[answerAt + 2] = bestTie;
  }

  private meet({ paths }: Pin, label: number, answerAt: number): void {
    const start = this.labels.startOf(label);
    const { cells } = this.labels;
    let bestCost = Number.MAX_VALUE;
    let bestTie = 0;
    for (let at = start, end = this.labels.endOf(label); at < end; at += ENTRY) {
      const hubCost = cells[at + 1]!;
      // Hubs come nearest first, so a short trip reads as little in a large city as in a small one.
      if (hubCost > bestCost) break;
      const viaCost = paths[2 * cells[at]!]! + hubCost;
      if (viaCost > bestCost) continue;
      const viaTie = paths[2 * cells[at]! + 1]! + cells[at + 2]!;
      if (!isBetter(viaCost, viaTie, bestCost, bestTie)) continue;
      bestCost = viaCost;
      bestTie = viaTie;
    }
    this.slots[answerAt + 1] = bestCost;
    this.slots[answerAt + 2] = bestTie;
  }
}

/** Enough for both directions of a hail's two ends, and for what else is asked in between. */
const PINS = 8;
const NO_LABEL = -1;

/** A node's label spread out, so that any hub's distance is one read away. */
class Pin {
  label = NO_LABEL;
  lastUsed = 0;
  /** By rank, the cost and then the tie-breaker; Infinity for what is no hub. */
  readonly paths: Float64Array;
  private readonly hubs: Int32Array;
  private hubCount = 0;

  constructor(nodeCount: number) {
    this.paths = new Float64Array(2 * nodeCount).fill(Infinity);
    this.hubs = new Int32Array(nodeCount);
  }

  /** Keeps a path if it is the best so far. True if it is the first. */
  reach(hub: number, cost: number, tie: number): boolean {
    const { paths } = this;
    const known = paths[2 * hub]!;
    if (!isBetter(cost, tie, known, paths[2 * hub + 1]!)) return false;
    paths[2 * hub] = cost;
    paths[2 * hub + 1] = tie;
    if (known === Infinity) this.hubs[this.hubCount++] = hub;
    return known === Infinity;
  }

  clear(): void {
    const { paths, hubs } = this;
    for (let nth = 0; nth < this.hubCount; nth++) paths[2 * hubs[nth]!] = Infinity;
    this.hubCount = 0;
  }
}

/** The few labels that were used most lately, spread out. */
class Pins {
  private readonly pins: Pin[];
  private readonly queue = new FlatQueue<number>();
  private clock = 0;
  private passedOver = NO_LABEL;

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly labels: HubLabels,
  ) {
    this.pins = Array.from({ length: PINS }, () => new Pin(hierarchy.rankOf.length));
  }

  /** If neither has a pin, the end gets one; or the start, if it is the same as last time, and so the fixed one. */
  either(start: number, end: number): Pin {
    const { pins } = this;
    let oldest = pins[0]!;
    for (let nth = 0; nth < PINS; nth++) {
      const pin = pins[nth]!;
      if (pin.label === end || pin.label === start) return this.used(pin);
      if (pin.lastUsed < oldest.lastUsed) oldest = pin;
    }
    this.spread(this.passedOver === start ? start : end, oldest);
    this.passedOver = start;
    return this.used(oldest);
  }

  private used(pin: Pin): Pin {
    pin.lastUsed = ++this.clock;
    return pin;
  }

  /** Climbs from a node, lowest rank first, as far as labelled nodes, and takes in their labels. */
  private spread(label: number, pin: Pin): void {
    const { queue, labels } = this;
    const { paths } = pin;
    const isOutward = label === labelFrom(label >> 1);
    const { first, other, cost, tie } = isOutward ? this.hierarchy.up : this.hierarchy.down;
    pin.clear();
    pin.label = label;
    pin.reach(label >> 1, 0, 0);
    queue.push(label >> 1, label >> 1);
    while (queue.length > 0 && queue.peek()! < labels.lowestRank) {
      const rank = queue.pop()!;
      for (let arc = first[rank]!; arc < first[rank + 1]!; arc++) {
        if (pin.reach(other[arc]!, paths[2 * rank]! + cost[arc]!, paths[2 * rank + 1]! + tie[arc]!))
          queue.push(other[arc]!, other[arc]!);
      }
    }
    const entrances: number[] = [];
    while (queue.length > 0) entrances.push(queue.peek()!, paths[2 * queue.pop()!]!);
    for (let nth = 0; nth < entrances.length; nth += 2) {
      const rank = entrances[nth]! | 0;
      const [costSoFar, tieSoFar] = [paths[2 * rank]!, paths[2 * rank + 1]!];
      // An earlier label has found a better way here, and so to all beyond.
      if (costSoFar < entrances[nth + 1]!) continue;
      const entered = isOutward ? labelFrom(rank) : labelTo(rank);
      const start = labels.startOf(entered);
      const { cells } = labels;
      for (let at = start, end = labels.endOf(entered); at < end; at += ENTRY)
        pin.reach(cells[at]!, costSoFar + cells[at + 1]!, tieSoFar + cells[at + 2]!);
    }
  }
}
