import { initialState, InputError, parseClock } from '@shuttles/core';
import { shortened } from '@shuttles/core/internal';
import { parsePath } from './value-path.js';

/** A key of a path that stands for every shuttle, passenger or item there. */
export const ANY = Symbol('*');

/** It starts at a part of the state, or at `event`. */
export type Pattern = readonly (string | typeof ANY)[];

export type Constant = string | number | boolean | null;
export type Term = { readonly sign: 1 | -1 } & ({ readonly pattern: Pattern } | { readonly constant: Constant });
export type Comparator = '==' | '!=' | '<' | '<=' | '>' | '>=';

/** A question about a state and the event that led to it. It is data: no text is ever run as code. */
export type Condition =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Condition[] }
  | { readonly kind: 'not'; readonly part: Condition }
  | { readonly kind: Comparator; readonly left: readonly Term[]; readonly right: readonly Term[] };

const LONGEST = 1000;
const ROOTS = [...Object.keys(initialState()), 'event'];
const TOKEN = /\s*([<>!=]=|&&|\|\||[<>=()]|'[^']*'|(?:"(?:[^"\\]|\\.)*"|[^\s<>!=()&|"'])+|\S)/gy;
const NUMBER = /^[-+]?(\d[\d_]*(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const WORDS = new Map<string, Constant>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const SPELLINGS = new Map([
  ['=', '=='],
  ['&&', 'and'],
  ['||', 'or'],
  ['!', 'not'],
]);
const COMPARISONS: readonly Comparator[] = ['==', '!=', '<', '<=', '>', '>='];
const REMEDY =
  'Write it as passengers.*.fareMicros > 5000000. Compare with == != < <= > >=, join with and, or, not and brackets, ' +
  'and put spaces around + and -.';

const fault = (problem: string, remedy = REMEDY): InputError => new InputError({ place: 'condition', problem, remedy });

function patternIn(token: string): Pattern | undefined {
  // An id that really is "*" is written in quotes.
  const marked = token.replace(/"(?:[^"\\]|\\.)*"|(?<=\.)\*(?=\.|$)/g, (found) => (found === '*' ? '\0' : found));
  const keys = parsePath(marked)?.map((key) => (key === '\0' ? ANY : String(key)));
  return typeof keys?.[0] === 'string' && ROOTS.includes(keys[0]) ? keys : undefined;
}

function termIn(token: string, sign: 1 | -1): Term {
  if (NUMBER.test(token)) return { sign, constant: Number(token.replaceAll('_', '')) };
  const constant = /^\d+:/.test(token) ? parseClock(token) : WORDS.get(token);
  if (constant !== undefined) return { sign, constant };
  if (/^'.*'$/s.test(token)) return { sign, constant: token.slice(1, -1) };
  const [text, ...more] = parsePath(token) ?? [];
  if (token.startsWith('"') && text !== undefined && more.length === 0) return { sign, constant: text };
  const pattern = patternIn(token);
  if (pattern) return { sign, pattern };
  if (/^[\p{L}\d_][\p{L}\d_-]*$/u.test(token)) return { sign, constant: token };
  throw fault(
    `"${shortened(token)}" is neither a path nor a value.`,
    `A path starts with ${ROOTS.join(', ')}. ${REMEDY}`,
  );
}

const isText = (term: Term): boolean => 'constant' in term && typeof term.constant !== 'number';

class Parser {
  private at = 0;

  constructor(private readonly tokens: readonly string[]) {}

  whole(): Condition {
    const condition = this.joined('or');
    if (this.at < this.tokens.length) throw this.unexpected('"and", "or" or the end');
    return condition;
  }

  private take(word: string): boolean {
    const token = this.tokens[this.at]?.toLowerCase() ?? '';
    if ((SPELLINGS.get(token) ?? token) !== word) return false;
    this.at += 1;
    return true;
  }

  private unexpected(wanted: string): InputError {
    const token = this.tokens[this.at];
    return fault(`${wanted} should come ${token === undefined ? 'at its end' : `where it has "${shortened(token)}"`}.`);
  }

  private joined(kind: 'and' | 'or'): Condition {
    const parts: Condition[] = [];
    do parts.push(kind === 'or' ? this.joined('and') : this.single());
    while (this.take(kind));
    return { kind, parts };
  }

  private single(): Condition {
    if (this.take('not')) return { kind: 'not', part: this.single() };
    if (!this.take('(')) return this.comparison();
    const inner = this.joined('or');
    if (!this.take(')')) throw this.unexpected('a closing bracket');
    return inner;
  }

  private comparison(): Condition {
    const left = this.sum();
    const kind = COMPARISONS.find((sign) => this.take(sign));
    if (kind === undefined) throw this.unexpected('a comparison');
    const right = this.sum();
    if (![...left, ...right].some((term) => 'pattern' in term))
      throw fault('it compares two fixed values.', `A path starts with ${ROOTS.join(', ')}.`);
    const reckons = (kind !== '==' && kind !== '!=') || left.length + right.length > 2;
    if (reckons && [...left, ...right].some(isText)) throw fault('only numbers and times can be ordered or added.');
    return { kind, left, right };
  }

  private sum(): Term[] {
    const terms: Term[] = [];
    for (let sign: 1 | -1 | 0 = 1; sign !== 0; sign = this.take('+') ? 1 : this.take('-') ? -1 : 0) {
      const token = this.tokens[this.at];
      if (token === undefined) throw this.unexpected('a path or a value');
      terms.push(termIn(token, sign));
      this.at += 1;
    }
    return terms;
  }
}

/** Throws an InputError that says what is wrong. */
export function parseCondition(text: string): Condition {
  if (text.length > LONGEST) throw fault(`it is longer than the limit of ${LONGEST} characters.`, 'Shorten it.');
  return new Parser(Array.from(text.matchAll(TOKEN), ([, token = '']) => token)).whole();
}
