import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  Parser,
  type Alias,
  type CST,
  type ParsedNode,
  type YAMLMap,
} from 'yaml';
import { shortened, type InputError } from '../messages.js';
import { Numeral, writtenLimits as limits, type Written } from './keys.js';

/** Makes the error for a fault on a line. */
export type FaultOnLine = (line: number, problem: string, remedy: string) => InputError;

export interface YamlReading {
  readonly value: unknown;
  readonly lines: [key: string, line: number][];
}

const SYNTAX_REMEDY =
  'Check the indentation (spaces, not tabs), that brackets and quotes are closed, and that text with { or : in it is in quotes.';

class YamlReader {
  readonly lines: YamlReading['lines'] = [];
  private readonly lineCounter = new LineCounter();
  private readonly anchors = new Map<string, ParsedNode>();
  private repeatedCharacters = 0;

  constructor(
    private readonly refusal: FaultOnLine,
    private readonly keyDepth: number,
  ) {}

  read(text: string): unknown {
    // The library's own search for repeated keys takes quadratic time.
    const composer = new Composer({ uniqueKeys: false, resolveKnownTags: false, logLevel: 'silent' });
    const [document, second] = composer.compose(this.tokensOf(text), true, text.length);
    const flaw = document?.errors[0] ?? document?.warnings[0];
    if (flaw) throw this.faultAt(flaw.pos[0], `this is not valid YAML or JSON: ${flaw.message}.`, SYNTAX_REMEDY);
    if (second && second.contents?.range[0] !== second.contents?.range[1])
      throw this.faultAt(second.range[0], 'a second document starts here.', 'Keep one in a file.');
    return this.valueOf(document?.contents ?? null, []);
  }

  private lineAt(offset: number): number {
    return this.lineCounter.linePos(offset).line;
  }

  private faultAt(offset: number, problem: string, remedy: string): InputError {
    return this.refusal(this.lineAt(offset), problem, remedy);
  }

  private tooDeep(offset: number): InputError {
    const problem = `this nests deeper than the limit of ${limits.nesting} levels.`;
    return this.faultAt(offset, problem, 'Check that it is the right file, and that no alias holds itself.');
  }

  /** Depth is checked here, before the composer recurses. */
  private *tokensOf(text: string): Generator<CST.Token> {
    const parser = new Parser(this.lineCounter.addNewLine);
    this.lineCounter.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) {
        if (token.type === 'error')
          throw this.faultAt(token.offset, `this is not valid YAML or JSON: ${token.message}.`, SYNTAX_REMEDY);
        yield token;
      }
      if (parser.stack.length > limits.nesting + 2) throw this.tooDeep(parser.offset);
    }
    yield* parser.end();
  }

  private valueOf(node: ParsedNode | null, path: readonly string[]): unknown {
    if (node === null) return null;
    if (path.length > limits.nesting) throw this.tooDeep(node.range[0]);
    if (isAlias(node)) return this.valueOf(this.targetOf(node), path);
    if (node.anchor !== undefined) this.anchors.set(node.anchor, node);
    if (isScalar(node)) return typeof node.value === 'number' ? new Numeral(node.value, node.source) : node.value;
    if (isMap(node)) return this.sectionOf(node, path);
    return node.items.map((item, index) => {
      if (path.length === 1) this.lines.push([`${path[0]}.${index}`, this.lineAt(item.range[0])]);
      return this.valueOf(item, [...path, String(index)]);
    });
  }

  private targetOf({ source, range }: Alias.Parsed): ParsedNode {
    const target = this.anchors.get(source);
    if (target === undefined)
      throw this.faultAt(
        range[0],
        `the alias *${shortened(source)} has no anchor before it.`,
        'Put the text in quotes.',
      );
    this.repeatedCharacters += target.range[1] - target.range[0];
    if (this.repeatedCharacters <= limits.bytes) return target;
    const problem = `aliases repeat more than the limit of ${limits.bytes} characters.`;
    throw this.faultAt(range[0], problem, 'Use fewer aliases within aliases.');
  }

  private sectionOf({ items }: YAMLMap.Parsed, path: readonly string[]): Written {
    const entries = new Map<string, unknown>();
    for (const { key, value } of items) {
      const [offset] = key.range;
      if (!isScalar(key)) throw this.faultAt(offset, 'a key must be a word.', SYNTAX_REMEDY);
      const name = key.source;
      if (entries.has(name)) throw this.faultAt(offset, `${shortened(name)} is given twice.`, 'Keep one of the two.');
      if (path.length < this.keyDepth) this.lines.push([[...path, name].map(shortened).join('.'), this.lineAt(offset)]);
      entries.set(name, this.valueOf(value, [...path, name]));
    }
    return Object.fromEntries(entries);
  }
}

/** Text pasted from a page has no-break spaces in its indentation and after its keys. */
const withPlainSpacing = (text: string): string =>
  text.replace(/\r\n?/g, '\n').replace(/(?:^|:)[ \u00a0]+/gm, (gap) => gap.replaceAll('\u00a0', ' '));

/** Reads YAML, and so JSON, within the stated limits. Numbers keep their spelling, and keys down to `keyDepth` their lines. */
export function readYaml(text: string, refusal: FaultOnLine, keyDepth = 3): YamlReading {
  const reader = new YamlReader(refusal, keyDepth);
  return { value: reader.read(withPlainSpacing(text)), lines: reader.lines };
}
