import { InputError, type PriceList } from '@shuttles/core';
import { shortened } from '@shuttles/core/internal';
import { isSection, writtenLimits } from '@shuttles/core/internal/keys';
import { readYaml, type YamlReading } from '@shuttles/core/internal/yaml';
import { isRight } from 'fp-ts/lib/Either.js';
import { TariffKeys } from './tariff-keys.js';

/** As in lines.3.when.column.NAME. */
const KEY_DEPTH = 5;

/** The line of the key itself, else of the first key within it, else of the nearest key around it. */
function lineOf(path: readonly string[], lines: YamlReading['lines']): number | undefined {
  if (path.length === 0) return undefined;
  const wanted = path.map(shortened).join('.');
  const found = lines.find(([key]) => key === wanted || key.startsWith(`${wanted}.`));
  return found?.[1] ?? lineOf(path.slice(0, -1), lines);
}

/** Reads a tariff from its YAML or JSON. Throws an InputError that names `file` and the line. */
export function parseTariff(text: string, file?: string): PriceList {
  const refusal = (place: string | undefined, problem: string, remedy: string): InputError =>
    new InputError({ file, place, problem, remedy });
  const sketch = 'A tariff is YAML or JSON with at least "lines: [{ name: Base fare, add: 1.50 }]".';
  if (text.length > writtenLimits.bytes) {
    throw refusal(undefined, `it is longer than the limit of ${writtenLimits.bytes} characters.`, sketch);
  }
  const { value, lines } = readYaml(text, (line, ...fault) => refusal(`line ${line}`, ...fault), KEY_DEPTH);
  if (!isSection(value)) {
    throw refusal(undefined, value === null ? 'the file is empty.' : 'this is not a tariff.', sketch);
  }
  const result = TariffKeys.decode(value);
  if (isRight(result)) return result.right;

  const { context = [], message = '' } = result.left[0] ?? {};
  const [problem = '', remedy = ''] = message.split('\n');
  const path = context.slice(1).map(({ key }) => key);
  const line = lineOf(path, lines);
  const key = path.findLast((_, depth) => !Array.isArray(context[depth]?.actual)) ?? '';
  const place = [line && `line ${line}`, (key !== 'lines' || path.length === 1) && shortened(key)];
  // Within braces, "add: 1,50" is the number 1 and a key "50".
  if (/^\d+$/.test(key) && context.at(-1)?.actual === null) {
    throw refusal(`line ${line}`, 'a comma ends the value here.', 'Write amounts with a decimal point, as in 1.50.');
  }
  throw refusal(place.filter(Boolean).join(', '), problem, remedy);
}
