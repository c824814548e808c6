import type { RunEvent, RunState } from '@shuttles/core';
import { applyLogged } from '../run/apply-logged.js';
import { passengersIn, shuttleIn } from '../run/event-filter.js';
import type { Run } from '../run/run.js';
import { ANY, type Comparator, type Condition, type Pattern, type Term } from './condition.js';
import { formatPath, valueAt, type ValuePath } from './value-path.js';

export interface ConditionResult {
  /** The event after which the condition became true, if there is one. */
  readonly seq: number | undefined;
  /** What its paths held then, with each `*` filled in. */
  readonly values: readonly { readonly path: ValuePath; readonly value: unknown }[];
  /** With no hit: the paths that had no value anywhere on the way, and so may be misspelt. */
  readonly unseen: readonly string[];
}

type Searched = Pick<Run, 'file' | 'length' | 'stateAt' | 'eventsIn'>;
/** A path whose wildcards are numbered: each number is a place in a binding. */
type Slotted = readonly (string | number)[];

const EVENTS_BETWEEN_PAUSES = 2000;

const nameOf = (pattern: Pattern): string => pattern.map((key) => (key === ANY ? '*' : formatPath([key]))).join('.');

function patternsIn(condition: Condition): Pattern[] {
  if ('parts' in condition) return condition.parts.flatMap(patternsIn);
  if ('part' in condition) return patternsIn(condition.part);
  return [...condition.left, ...condition.right].flatMap((term) => ('pattern' in term ? [term.pattern] : []));
}

function keysOf(value: unknown): Iterable<string> {
  if (value instanceof Map) return value.keys();
  return typeof value === 'object' && value !== null ? Object.keys(value) : [];
}

/** Ids are text, and may be written as numbers. */
const same = (one: unknown, other: unknown): boolean =>
  typeof one === typeof other ? one === other : one !== null && other !== null && String(one) === String(other);

/** Undefined where there is nothing to compare. As in SQL, that is not true, and nor is its opposite. */
function compare(kind: Comparator, one: unknown, other: unknown): boolean | undefined {
  if (one === undefined || other === undefined) return undefined;
  if (kind === '==' || kind === '!=') return same(one, other) === (kind === '==');
  if (typeof one !== 'number' || typeof other !== 'number') return undefined;
  return kind === '<' ? one < other : kind === '<=' ? one <= other : kind === '>' ? one > other : one >= other;
}

/** Follows a condition from event to event. Wildcards with the same path before them stand for the same thing. */
class ConditionWatch {
  readonly unseen: Set<Pattern>;
  private readonly paths = new Map<Pattern, Slotted>();
  /** For each wildcard, the path to what it ranges over. */
  private readonly ranges: Slotted[] = [];
  private readonly binding: string[] = [];
  /** Set where all paths lie within one shuttle or passenger, so only those that an event concerns need a look. */
  private readonly within: 'shuttles' | 'passengers' | undefined;
  private readonly readsEvent: boolean;
  /** The bindings for which it held after the last event: by shuttle or passenger if `within`, and else all under ''. */
  private readonly held = new Map<string, Set<string>>();
  private state!: RunState;
  private event: RunEvent | undefined;

  constructor(private readonly condition: Condition) {
    const patterns = patternsIn(condition);
    const slots = new Map<string, number>();
    for (const pattern of patterns) {
      const path: (string | number)[] = [];
      for (const [depth, key] of pattern.entries()) {
        const prefix = nameOf(pattern.slice(0, depth));
        if (key === ANY && !slots.has(prefix)) slots.set(prefix, this.ranges.push([...path]) - 1);
        path.push(key === ANY ? (slots.get(prefix) as number) : key);
      }
      this.paths.set(pattern, path);
    }
    this.unseen = new Set(patterns);
    this.readsEvent = patterns.some(([root]) => root === 'event');
    this.within = (['shuttles', 'passengers'] as const).find((part) =>
      patterns.every(([root, id]) => root === part && id === ANY),
    );
  }

  startFrom(state: RunState): void {
    [this.state, this.event] = [state, undefined];
    this.held.clear();
    for (const id of this.within ? state[this.within].keys() : ['']) this.update(id);
  }

  /** To call once the state has taken the event. Answers if the condition has become true for anything. */
  after(event: RunEvent): ConditionResult['values'] | undefined {
    this.event = event;
    if (this.within === undefined) return this.update('');
    let found: ConditionResult['values'] | undefined;
    const shuttle = shuttleIn(event);
    for (const id of this.within === 'passengers' ? passengersIn(event) : shuttle === undefined ? [] : [shuttle]) {
      const values = this.update(id);
      found ??= values;
    }
    return found;
  }

  private update(id: string): ConditionResult['values'] | undefined {
    // Each event is a new one, so whatever is asked of the event is true anew.
    const before = this.readsEvent ? undefined : this.held.get(id);
    let now: Set<string> | undefined;
    let found: ConditionResult['values'] | undefined;
    const look = (): void => {
      if (!this.holds(this.condition)) return;
      const identity = this.identity();
      (now ??= new Set()).add(identity);
      if (!before?.has(identity)) found ??= this.values();
    };
    if (this.within === undefined) this.bind(0, look);
    else if (valueAt(this.state, [this.within, id]) !== undefined) {
      this.binding[0] = id;
      this.bind(1, look);
    }
    if (now) this.held.set(id, now);
    else this.held.delete(id);
    return found;
  }

  private bind(slot: number, look: () => void): void {
    const range = this.ranges[slot];
    if (range === undefined) return look();
    let empty = true;
    for (const key of keysOf(this.read(range))) {
      empty = false;
      this.binding[slot] = key;
      this.bind(slot + 1, look);
    }
    if (!empty) return;
    // The other side of an "or" may still hold.
    this.binding[slot] = '';
    this.bind(slot + 1, look);
  }

  /** Riders and stops move up in their lists, and are known by their ids. */
  private identity(): string {
    return JSON.stringify(this.ranges.map((range, slot) => this.read([...range, slot, 'id']) ?? this.binding[slot]));
  }

  private read(path: Slotted): unknown {
    let value: unknown = path[0] === 'event' ? { event: this.event } : this.state;
    for (const key of path) {
      const name = typeof key === 'number' ? (this.binding[key] as string) : key;
      value = value instanceof Map && key === 'length' && !value.has(key) ? value.size : valueAt(value, [name]);
    }
    return value;
  }

  private valueOf(term: Term): unknown {
    if ('constant' in term) return term.constant;
    const value = this.read(this.paths.get(term.pattern) as Slotted);
    if (value !== undefined) this.unseen.delete(term.pattern);
    return value;
  }

  private sumOf(terms: readonly Term[]): unknown {
    if (terms.length === 1) return this.valueOf(terms[0] as Term);
    let sum = 0;
    for (const term of terms) {
      const value = this.valueOf(term);
      if (typeof value !== 'number') return undefined;
      sum += term.sign * value;
    }
    return Math.round(sum * 1e6) / 1e6;
  }

  private holds(condition: Condition): boolean | undefined {
    if ('part' in condition) {
      const holds = this.holds(condition.part);
      return holds === undefined ? undefined : !holds;
    }
    if (!('parts' in condition))
      return compare(condition.kind, this.sumOf(condition.left), this.sumOf(condition.right));
    const decisive = condition.kind === 'or';
    let result: boolean | undefined = !decisive;
    for (const part of condition.parts) {
      const holds = this.holds(part);
      if (result !== decisive && holds !== !decisive) result = holds;
      // Cutting it short too soon would make the later paths seem misspelt.
      if (result === decisive && this.unseen.size === 0) break;
    }
    return result;
  }

  private values(): ConditionResult['values'] {
    const byName = new Map([...this.paths].map(([pattern, path]) => [nameOf(pattern), path]));
    return [...byName.values()]
      .map((slotted) => ({
        path: slotted.map((key) => (typeof key === 'number' ? (this.binding[key] as string) : key)),
        value: structuredClone(this.read(slotted)),
      }))
      .filter(({ value }) => value !== undefined);
  }
}

type ConditionHit = Pick<ConditionResult, 'seq' | 'values'>;

/** The first hit from `first` to `last`, or the last one. */
function* scan(
  run: Searched,
  watch: ConditionWatch,
  first: number,
  last: number,
  wanted: 'first' | 'last',
): Generator<number, ConditionHit | undefined> {
  if (first > last) return undefined;
  const state = structuredClone(run.stateAt(first - 1));
  watch.startFrom(state);
  let hit: ConditionHit | undefined;
  for (let from = first; from <= last; from += EVENTS_BETWEEN_PAUSES) {
    if (from > first) yield from;
    for (const event of run.eventsIn(from, Math.min(last, from + EVENTS_BETWEEN_PAUSES - 1))) {
      applyLogged(state, event, run.file);
      const values = watch.after(event);
      if (values !== undefined) hit = { seq: event.seq, values };
      if (hit && wanted === 'first') return hit;
    }
  }
  return hit;
}

/**
 * Looks for the nearest event after `seq` (or before it, with a direction of -1), as far as `limit`, that makes the
 * condition true. Both directions stop at the same events. It yields the place reached now and then, so that a page can
 * draw or give up.
 */
export function* searchCondition(
  run: Searched,
  condition: Condition,
  seq: number,
  direction: 1 | -1,
  limit = direction > 0 ? run.length : 1,
): Generator<number, ConditionResult> {
  const watch = new ConditionWatch(condition);
  let hit = direction > 0 ? yield* scan(run, watch, seq + 1, limit, 'first') : undefined;
  // A state can only be taken forwards, so going back reads ever longer stretches.
  for (
    let last = seq - 1, span = EVENTS_BETWEEN_PAUSES;
    direction < 0 && !hit && last >= limit;
    last -= span, span *= 2
  ) {
    hit = yield* scan(run, watch, Math.max(limit, last - span + 1), last, 'last');
    if (!hit) yield Math.max(limit, last - span + 1);
  }
  return { seq: hit?.seq, values: hit?.values ?? [], unseen: hit ? [] : [...new Set([...watch.unseen].map(nameOf))] };
}

/** `searchCondition`, with no pauses. */
export function findCondition(...search: Parameters<typeof searchCondition>): ConditionResult {
  const steps = searchCondition(...search);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}
