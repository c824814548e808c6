import { expect, test } from 'vitest';
import { rowWindow, scrollHeightOf, scrollToShow } from '../src/parts/virtual-list.js';
import fc from 'fast-check';

test('a list of a million rows scrolls from the first to the last', () => {
  const shape = { rows: 1_000_000, rowHeight: 66, viewHeight: 500 };
  expect(rowWindow(shape, 0)).toEqual({ first: 0, end: 9, top: 0 });
  expect(rowWindow(shape, scrollHeightOf(shape) - 500).end).toBe(1_000_000);
});

test('any row can be brought wholly into sight', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 5_000_000 }),
      fc.nat(),
      fc.integer({ min: 200, max: 1200 }),
      (rows, pick, viewHeight) => {
        const [shape, row] = [{ rows, rowHeight: 66, viewHeight }, pick % rows];
        const scrollTop = Math.max(
          0,
          Math.min(Math.round(scrollToShow(shape, 0, row)), scrollHeightOf(shape) - viewHeight),
        );
        const { first, end, top } = rowWindow(shape, scrollTop);
        const below = Math.round(top + (row - first) * 66 - scrollTop);
        expect(row).toSatisfy(() => row >= first && row < end);
        expect(below).toSatisfy(() => below >= 0 && below + 66 <= viewHeight);
      },
    ),
  );
});
