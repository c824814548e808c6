import { formatMoney } from '@shuttles/core';
import type { Receipt } from '@shuttles/replay';
import { max } from 'd3-array';
import { curveStepAfter, line } from 'd3-shape';
import type { ReactNode } from 'react';
import { EventLink } from '../parts/buttons.js';
import { Section } from '../parts/layout.js';
import { capitalised, clockAt } from '../parts/wording.js';

function PriceChart({ receipt: { quotes, soloMicros, outcome, tariff, calendar } }: { receipt: Receipt }): ReactNode {
  const start = quotes[0]?.time ?? 0;
  const end = outcome?.time ?? quotes.at(-1)?.time ?? start;
  const highest = Math.max(1, soloMicros ?? 0, max(quotes, (quote) => quote.fareMicros) ?? 0);
  const x = (time: number): number => (100 * (time - start)) / (end - start || 1);
  const y = (micros: number): number => 100 - (100 * micros) / highest;
  const points = quotes.map(({ time, fareMicros }): [number, number] => [x(time), y(fareMicros)]);
  const steps = line().curve(curveStepAfter)([...points, [100, points.at(-1)?.[1] ?? 0]]) ?? '';
  return (
    <div className="price-chart" role="img" aria-label="The price over time, beside the solo fare">
      <div className="plot">
        {soloMicros !== null && (
          <span className="solo" style={{ top: `${y(soloMicros)}%` }}>
            <span>Solo {formatMoney(soloMicros, tariff)}</span>
          </span>
        )}
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" className="riding">
          <path className="area" d={`${steps}V100H0Z`} />
          <path className="line" d={steps} />
        </svg>
        {points.map(([left, top], at) => (
          <i key={at} style={{ left: `${left}%`, top: `${top}%` }} />
        ))}
      </div>
      <div className="axis">
        <span>{clockAt(start, calendar)}</span>
        <span>{clockAt(end, calendar)}</span>
      </div>
    </div>
  );
}

function Trend({ change }: { change: number }): ReactNode {
  if (change === 0) return null;
  return (
    <span className={change > 0 ? 'flagged' : 'muted'} role="img" aria-label={change > 0 ? 'up to' : 'down to'}>
      {change > 0 ? '▲ ' : '▼ '}
    </span>
  );
}

export function PriceHistory({ receipt }: { receipt: Receipt }): ReactNode {
  const { quotes, tariff, calendar } = receipt;
  return (
    <Section
      title="How the price moved"
      note={quotes.length === 1 ? 'It never changed' : `${quotes.length} prices told`}
    >
      {quotes.length > 1 && <PriceChart receipt={receipt} />}
      <ol className="story">
        {quotes.map(({ seq, time, fareMicros, explanation }, at) => (
          <li key={seq}>
            <time>{clockAt(time, calendar)}</time>
            <span>{capitalised(explanation)}</span>
            <strong className="price">
              <Trend change={fareMicros - (quotes[at - 1]?.fareMicros ?? fareMicros)} />
              <EventLink seq={seq}>{formatMoney(fareMicros, tariff)}</EventLink>
            </strong>
          </li>
        ))}
      </ol>
    </Section>
  );
}
