import { groupedCount } from '@shuttles/core/internal';
import { max, quantile, range, rollup, sum, tickStep } from 'd3-array';
import type { ReactNode } from 'react';
import { along, count } from '../parts/wording.js';

interface PlotPart {
  readonly label: string;
  readonly value: number;
  /** A colour's class in styles/tokens.css. */
  readonly tone?: string;
  readonly onClick?: () => void;
}

/** Parts of a whole, side by side. Those of no size are left out. */
export function StackedBar({ parts, unit = '' }: { parts: readonly PlotPart[]; unit?: string }): ReactNode {
  const present = parts.filter(({ value }) => value > 0);
  const whole = sum(present, ({ value }) => value);
  return (
    <>
      <div className="stacked" aria-hidden>
        {present.map(({ label, value, tone }) => (
          <i key={label} className={tone} style={{ width: along(value, 0, whole) }} />
        ))}
      </div>
      <ul className="keys-of-plot">
        {present.map(({ label, value, tone, onClick }) => (
          <li key={label}>
            <i className={`dot ${tone}`} />{' '}
            {onClick ? (
              <button className="link" onClick={onClick}>
                {label}
              </button>
            ) : (
              label
            )}{' '}
            <strong>{count(value) + unit}</strong>
          </li>
        ))}
      </ul>
    </>
  );
}

export function Bars({ parts }: { parts: readonly PlotPart[] }): ReactNode {
  const longest = max(parts, ({ value }) => value) ?? 0;
  return (
    <ul className="bars">
      {parts.map(({ label, value }) => (
        <li key={label}>
          <span>{label}</span>
          <span>
            <i style={{ width: along(value, 0, longest) }} />
          </span>
          <strong>{count(value)}</strong>
        </li>
      ))}
    </ul>
  );
}

interface HistogramProps {
  label: string;
  values: Float64Array;
  unit: string;
  /** Bars of values above this stand out. */
  limit?: number;
}

/** The last bar also takes the few values far beyond the rest. */
export function Histogram({ label, values, unit, limit = Infinity }: HistogramProps): ReactNode {
  const reach = Math.max(quantile(values, 0.99) ?? 0, Number.isFinite(limit) ? limit * 1.2 : 1);
  const width = tickStep(0, reach, 18);
  const bars = Math.ceil(reach / width);
  // A bar holds its upper end, so a value at the limit is not beyond it.
  const barOf = (value: number): number => Math.min(bars - 1, Math.max(0, Math.ceil(value / width) - 1));
  const sizes = rollup(values, (inBar) => inBar.length, barOf);
  const tallest = max(sizes.values()) ?? 0;
  const edge = (bar: number): string => `${Number((bar * width).toPrecision(6))}${unit}`;
  return (
    <div className="histogram" role="img" aria-label={label}>
      <span className="most">{groupedCount(tallest, 'ride')}</span>
      <div className="plot">
        {range(bars).map((bar) => {
          const size = sizes.get(bar) ?? 0;
          const span = bar === bars - 1 ? `Over ${edge(bar)}` : `${edge(bar)} to ${edge(bar + 1)}`;
          return (
            <span key={bar} title={`${span}: ${count(size)}`}>
              {size > 0 && (
                <i className={bar * width >= limit ? 'warm' : 'cool'} style={{ height: along(size, 0, tallest) }} />
              )}
              {bar % (bars > 14 ? 5 : 2) === 0 && bar < bars - 1 && <small>{edge(bar)}</small>}
            </span>
          );
        })}
      </div>
    </div>
  );
}
