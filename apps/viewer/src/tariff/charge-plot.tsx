import type { Tariff } from '@shuttles/core';
import { amountIn } from '@shuttles/replay/internal';
import { extent, least, tickStep } from 'd3-array';
import { useMemo, useState, type MouseEvent, type ReactNode } from 'react';
import type { ChargePoint } from '../queries/tariff-audit.js';
import { useSession } from '../session/hooks.js';

const [WIDTH, HEIGHT] = [380, 290];
const [LEFT, RIGHT, TOP, BOTTOM] = [36, WIDTH - 10, 18, HEIGHT - 32];
const REACH = 12;
const TICK_GAP = 0.09;

export interface ChargeSeries {
  readonly label: string;
  readonly tone: string;
  readonly points: readonly ChargePoint[];
}

const root = (value: number): number => Math.sign(value) * Math.sqrt(Math.abs(value));

/** By square roots, so that one wild charge does not press all the others into a corner. */
function axisOf(
  values: readonly number[],
  from: number,
  to: number,
): { at: (micros: number) => number; ticks: number[]; ends: number[] } {
  const [low = 0, high = 0] = extent([0, ...values]);
  const [start, span] = [root(low), root(high * 1.04 || 1e6) - root(low)];
  const share = (micros: number): number => (root(micros) - start) / span;
  const unit = 10 ** Math.floor(Math.log10(tickStep(0, high || 1e6, 1)) - 3);
  const rounds = [1, 10, 100, 1000].flatMap((power) => [1, 2, 5].map((digit) => digit * power * unit));
  const ticks = rounds
    .filter((tick) => share(tick) <= 1 && share(tick) - share(0) > TICK_GAP)
    .reduceRight(
      (kept: number[], tick) => (share(kept[0] ?? Infinity) - share(tick) > TICK_GAP ? [tick, ...kept] : kept),
      [],
    );
  return { at: (micros) => from + (to - from) * share(micros), ticks: [0, ...ticks], ends: [low, high] };
}

/** Each ride's charge against its price. A click goes to the ride that is nearest to the pointer. */
export function ChargePlot({ series, currency }: { series: readonly ChargeSeries[]; currency: Tariff }): ReactNode {
  const session = useSession();
  const [hovered, setHovered] = useState<ChargePoint>();
  const { points, x, y, dots } = useMemo(() => {
    // Of rides in one place, the first is chosen: a doubtful one, and the worst of those.
    const points = series.toReversed().flatMap((one) => one.points);
    const x = axisOf(
      points.map((point) => point.priceMicros),
      LEFT,
      RIGHT,
    );
    const y = axisOf(
      points.map((point) => point.chargeMicros),
      BOTTOM,
      TOP,
    );
    const dot = (point: ChargePoint): string =>
      `M${x.at(point.priceMicros).toFixed(1)} ${y.at(point.chargeMicros).toFixed(1)}h0`;
    const dots = series.map(({ tone, points }) => (
      <path key={tone} className={`dots ${tone}`} d={points.map(dot).join('')} />
    ));
    return { points, x, y, dots };
  }, [series]);

  function nearest({ currentTarget, clientX, clientY }: MouseEvent): ChargePoint | undefined {
    const box = currentTarget.getBoundingClientRect();
    const [across, down] = [((clientX - box.left) * WIDTH) / box.width, ((clientY - box.top) * HEIGHT) / box.height];
    const away = (point: ChargePoint): number =>
      Math.hypot(x.at(point.priceMicros) - across, y.at(point.chargeMicros) - down);
    const point = least(points, away);
    return point && away(point) <= REACH ? point : undefined;
  }

  function visit(event: MouseEvent): void {
    const point = nearest(event);
    if (point) session.visitPassenger(point.passenger);
  }

  const amount = amountIn(currency);
  const tick = (micros: number): string => String(Number((micros / 1e6).toPrecision(3)));
  const equalUpTo = Math.min(x.ends[1] ?? 0, y.ends[1] ?? 0);
  return (
    <>
      <svg
        className={`charge-plot ${hovered ? 'pointing' : ''}`}
        role="img"
        aria-label="Each ride's charge against its price by the tariff"
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        onMouseMove={(event) => setHovered(nearest(event))}
        onMouseLeave={() => setHovered(undefined)}
        onClick={visit}
      >
        {x.ticks.map((micros) => (
          <g key={micros} transform={`translate(${x.at(micros)} 0)`}>
            <line y1={TOP} y2={BOTTOM} />
            <text y={BOTTOM + 14} textAnchor="middle">
              {tick(micros)}
            </text>
          </g>
        ))}
        {y.ticks.map((micros) => (
          <g key={micros} transform={`translate(0 ${y.at(micros)})`}>
            <line x1={LEFT} x2={RIGHT} />
            <text x={LEFT - 6} y={3.5} textAnchor="end">
              {tick(micros)}
            </text>
          </g>
        ))}
        <text y={9}>Charged, {currency.currency}</text>
        <text x={RIGHT} y={HEIGHT - 3} textAnchor="end">
          By the tariff: the nearest price in its range
        </text>
        <line className="equal" x1={x.at(0)} y1={y.at(0)} x2={x.at(equalUpTo)} y2={y.at(equalUpTo)} />
        {dots}
        {hovered && <circle cx={x.at(hovered.priceMicros)} cy={y.at(hovered.chargeMicros)} r={6} />}
      </svg>
      <ul className="keys-of-plot">
        {series.map(({ label, tone }) => (
          <li key={tone}>
            <i className={`dot ${tone}`} /> {label}
          </li>
        ))}
      </ul>
      <p className="hint pointed">
        {hovered
          ? `Passenger ${hovered.passenger}: charged ${amount(hovered.chargeMicros)}, against ${amount(hovered.priceMicros)}.`
          : 'Click a dot to go to its ride. The axes go by square roots.'}
      </p>
    </>
  );
}
