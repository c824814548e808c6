// Handing objects to a thread costs more than writing their JSON. Packed into numbers, they cost a third as much.

const enum Kind {
  Number,
  String,
  /** A string that is JSON already. */
  Json,
  Array,
  Object,
  Count = 8,
}

/** Values in a row. Each entry has a kind, the key under which it stands, and a number. */
export interface Packed {
  /** The key's position in `strings`, times `Kind.Count`, plus the kind. */
  readonly tags: Int32Array;
  /** The number itself, a position in `strings`, or the entry after the last of an array or object. */
  readonly numbers: Float64Array;
  readonly strings: readonly string[];
}

/** With these limits, no packed value is too long for a line of a log. */
const MOST_ENTRIES = 1 << 15;
const LONGEST_STRING = 32;
const DEEPEST = 8;

/** Takes values as they are now, to become JSON later. */
export class Packer {
  /** Roughly the length of that JSON. */
  characters = 0;
  private tags = new Int32Array(MOST_ENTRIES);
  private numbers = new Float64Array(MOST_ENTRIES);
  private strings: string[] = [];
  private positions = new Map<string, number>();
  length = 0;

  /** False, with nothing added, for a value that is large or is more than plain data. */
  add(value: unknown): boolean {
    const start = this.length;
    const isPacked = this.put(0, value, 0);
    if (isPacked) this.characters += 12 * (this.length - start);
    else this.length = start;
    return isPacked;
  }

  addJson(json: string): void {
    if (this.length === this.tags.length) this.grow();
    this.tags[this.length] = Kind.Json;
    this.numbers[this.length++] = this.strings.push(json) - 1;
    this.characters += json.length;
  }

  /** All that has been added since the last call. */
  take(): Packed {
    const { tags, numbers, strings, length } = this;
    this.strings = [];
    this.positions = new Map();
    this.length = this.characters = 0;
    return { tags: tags.slice(0, length), numbers: numbers.slice(0, length), strings };
  }

  private put(key: number, value: unknown, depth: number): boolean {
    const at = this.length++;
    if (at >= MOST_ENTRIES) return false;
    if (typeof value === 'number') return this.set(at, key + Kind.Number, value);
    if (typeof value === 'string')
      return value.length <= LONGEST_STRING && this.set(at, key + Kind.String, this.positionOf(value));
    if (value === null || typeof value === 'boolean') return this.set(at, key + Kind.Json, this.positionOf(`${value}`));
    if (typeof value !== 'object' || depth > DEEPEST) return false;
    if (Array.isArray(value)) {
      for (let nth = 0; nth < value.length; nth++) if (!this.put(0, value[nth], depth + 1)) return false;
      return this.set(at, key + Kind.Array, this.length);
    }
    if (value.constructor !== Object) return false;
    for (const name in value) {
      const member = (value as Record<string, unknown>)[name];
      if (name.length > LONGEST_STRING || !this.put(Kind.Count * this.positionOf(name), member, depth + 1))
        return false;
    }
    return this.set(at, key + Kind.Object, this.length);
  }

  private set(at: number, tag: number, number: number): true {
    this.tags[at] = tag;
    this.numbers[at] = number;
    return true;
  }

  private positionOf(text: string): number {
    let position = this.positions.get(text);
    if (position === undefined) this.positions.set(text, (position = this.strings.push(text) - 1));
    return position;
  }

  private grow(): void {
    const { tags, numbers } = this;
    (this.tags = new Int32Array(2 * tags.length)).set(tags);
    (this.numbers = new Float64Array(2 * tags.length)).set(numbers);
  }
}

/** What JSON.stringify would have given for each value. */
export function jsonOfPacked({ tags, numbers, strings }: Packed): string[] {
  const quotedStrings = new Array<string | undefined>(strings.length);
  const quoted = (position: number): string => (quotedStrings[position] ??= JSON.stringify(strings[position]));
  let at = 0;

  function next(): string {
    const kind = tags[at]! % Kind.Count;
    const number = numbers[at++]!;
    if (kind === Kind.Number) return Number.isFinite(number) ? `${number}` : 'null';
    if (kind === Kind.String) return quoted(number);
    if (kind === Kind.Json) return strings[number]!;
    let json = kind === Kind.Array ? '[' : '{';
    for (const first = at; at < number;) {
      if (at > first) json += ',';
      if (kind === Kind.Object) json += `${quoted(Math.floor(tags[at]! / Kind.Count))}:`;
      json += next();
    }
    return json + (kind === Kind.Array ? ']' : '}');
  }

  const texts: string[] = [];
  while (at < tags.length) texts.push(next());
  return texts;
}
