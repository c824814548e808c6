import { range } from 'd3-array';
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { rowWindow, scrollHeightOf, scrollToShow } from './row-window.js';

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
