export type DecimalMark = 'point' | 'comma';

const WITH_POINT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+|[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?)(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d+(?:,\d*)?|,\d+|[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?)(?:e[+-]?\d+)?$/i;

/** Typographic minus signs, and spaces or apostrophes between thousands, mean the same everywhere. */
const tidy = (text: string): string => text.replace(/^[−–]/, '-').replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');

/** The number that `text` spells with that decimal mark, or NaN. */
export function parseNumber(text: string, mark: DecimalMark): number {
  const digits = tidy(text);
  if (mark === 'point') return WITH_POINT.test(digits) ? Number(digits.replaceAll(',', '')) : NaN;
  return WITH_COMMA.test(digits) ? Number(digits.replaceAll('.', '').replace(',', '.')) : NaN;
}

/** The mark that `text` gives away, by being a number with one and not with the other. */
export function markShownBy(text: string): DecimalMark | undefined {
  const [point, comma] = [parseNumber(text, 'point'), parseNumber(text, 'comma')];
  if (Number.isNaN(point) === Number.isNaN(comma)) return undefined;
  return Number.isNaN(point) ? 'comma' : 'point';
}
