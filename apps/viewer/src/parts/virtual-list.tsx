import { range } from 'd3-array';
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';

/** Browsers cap an element's height, Firefox at about 17 million pixels. */
const TALLEST = 8_000_000;

export interface ListShape {
  readonly rows: number;
  readonly rowHeight: number;
  readonly viewHeight: number;
}

export const scrollHeightOf = ({ rows, rowHeight }: ListShape): number => Math.min(TALLEST, rows * rowHeight);

/** Pixels of rows that pass for each pixel scrolled: above 1 only in a list too tall for a browser. */
function gearOf(shape: ListShape): number {
  const { rows, rowHeight, viewHeight } = shape;
  return rows * rowHeight <= TALLEST ? 1 : (rows * rowHeight - viewHeight) / (TALLEST - viewHeight);
}

/** The rows in sight with one to spare on each side, and how far down the scrolled area the first one sits. */
export function rowWindow(shape: ListShape, scrollTop: number): { first: number; end: number; top: number } {
  const { rows, rowHeight, viewHeight } = shape;
  const scrolled = Math.max(0, Math.min(scrollTop, scrollHeightOf(shape) - viewHeight));
  const passed = scrolled * gearOf(shape);
  const first = Math.max(0, Math.floor(passed / rowHeight) - 1);
  const end = Math.min(rows, Math.ceil((passed + viewHeight) / rowHeight) + 1);
  return { first, end, top: scrolled - passed + first * rowHeight };
}

/** Where to scroll so that a row is in sight; `scrollTop` itself if it already is. */
export function scrollToShow(shape: ListShape, scrollTop: number, row: number): number {
  const { rowHeight, viewHeight } = shape;
  const below = row * rowHeight - scrollTop * gearOf(shape);
  if (below >= 0 && below + rowHeight <= viewHeight) return scrollTop;
  return Math.max(0, (row * rowHeight - (viewHeight - rowHeight) / 2) / gearOf(shape));
}

interface VirtualListProps {
  label: string;
  rows: number;
  rowHeight: number;
  /** Scrolled into sight whenever it changes. */
  current?: number;
  children: (row: number) => ReactNode;
}

/** A list of any length that renders only the rows in sight. */
export function VirtualList({ label, rows, rowHeight, current, children }: VirtualListProps): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const [viewHeight, setViewHeight] = useState(0);
  const [scrollTop, setScrollTop] = useState(0);
  const shape = { rows, rowHeight, viewHeight };

  useLayoutEffect(() => {
    const sizes = new ResizeObserver(([entry]) => setViewHeight(entry?.contentRect.height ?? 0));
    if (box.current) sizes.observe(box.current);
    return () => sizes.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (box.current === null || current === undefined || viewHeight === 0) return;
    box.current.scrollTop = scrollToShow(shape, box.current.scrollTop, current);
    setScrollTop(box.current.scrollTop);
  }, [current, viewHeight]);

  const { first, end, top } = rowWindow(shape, scrollTop);
  return (
    <div className="list" ref={box} onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}>
      <div style={{ height: scrollHeightOf(shape) }}>
        <ul aria-label={label} style={{ top }}>
          {range(first, end).map((row) => (
            <li key={row} style={{ height: rowHeight }} aria-posinset={row + 1} aria-setsize={rows}>
              {children(row)}
            </li>
          ))}
        </ul>
      </div>
    </div>
  );
}
