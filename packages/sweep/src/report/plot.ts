import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { settingsFor } from '../plan/axes.js';
import type { Combination, SweepResults } from '../results/results.js';
import { COST, formatEstimate, type Headline } from '../results/tables.js';
import { colourOf, MOST_SERIES } from './html.js';

export interface Series {
  readonly name: string;
  readonly points: readonly { readonly x: string; readonly combination: Combination }[];
}

/** A set of plots, one for each figure, that share their axis and series. */
export interface Panel {
  readonly key: string;
  readonly xs: readonly string[];
  readonly numeric: boolean;
  readonly series: readonly Series[];
}

const isNumeric = (values: readonly string[]): boolean =>
  values.length > 1 && values.every((value) => Number.isFinite(Number(value)));

/** The numeric key with the most values runs along x; the other keys make the series, a few to a panel. */
export function panelsOf({ keys, combinations }: SweepResults): Panel[] {
  const axes = keys.map((key, index) => {
    const xs = [...new Set(combinations.map(({ values }) => values[index] ?? ''))];
    return { key, index, xs, numeric: isNumeric(xs) };
  });
  const [along = { key: '', index: -1, xs: ['all runs'], numeric: false }] = axes.toSorted(
    (one, other) => Number(other.numeric) - Number(one.numeric) || other.xs.length - one.xs.length,
  );
  const pointsByName = new Map<string, Series['points']>();
  for (const combination of combinations) {
    const name = settingsFor(keys, combination.values)
      .filter((_, index) => index !== along.index)
      .join(', ');
    const x = combination.values[along.index] ?? 'all runs';
    pointsByName.set(name, [...(pointsByName.get(name) ?? []), { x, combination }]);
  }
  const series = [...pointsByName].map(([name, points]) => ({ name, points }));
  return Array.from({ length: Math.ceil(series.length / MOST_SERIES) }, (_, panel) => ({
    ...along,
    series: series.slice(panel * MOST_SERIES, (panel + 1) * MOST_SERIES),
  }));
}

/// <reference lib="dom" />

const LONGEST_TICK = 16;
const MOST_TICKS = 8;

interface PlotPoint {
  readonly x: string | number;
  readonly mean: number | null;
  readonly low: number | null;
  readonly high: number | null;
  readonly title: string;
}

function pointsOf({ series, numeric, key }: Panel, headline: Headline): PlotPoint[][] {
  const scaled = (value: number | null = null): number | null => value && value * headline.scale;
  return series.map(({ name, points }) =>
    points.map(({ x, combination }) => {
      const estimate = combination.means[headline.figure];
      const where = [key && `${key}=${x}`, name].filter(Boolean).join(', ');
      return {
        x: numeric ? Number(x) : x,
        mean: scaled(estimate?.mean),
        low: scaled(estimate?.low),
        high: scaled(estimate?.high),
        title: `${where}\n${formatEstimate(estimate, headline)}`.trim(),
      };
    }),
  );
}

function marksOf(points: PlotPoint[], index: number, { numeric, series }: Panel): Plot.Markish[] {
  const colour = colourOf(index);
  // Side by side, so that no interval hides another.
  const dx = (index - (series.length - 1) / 2) * (numeric ? 2 : 9);
  return [
    numeric ? Plot.line(points, { x: 'x', y: 'mean', sort: 'x', stroke: colour, dx }) : null,
    Plot.ruleX(points, { x: 'x', y1: 'low', y2: 'high', stroke: colour, strokeWidth: 2, strokeOpacity: 0.55, dx }),
    Plot.dot(points, { x: 'x', y: 'mean', fill: colour, r: 3.5, title: 'title', dx }),
  ];
}

/** A path's end tells more than its start. */
const tickText = (value: string): string => (value.length > LONGEST_TICK ? `…${value.slice(1 - LONGEST_TICK)}` : value);

function xScale({ key, xs, numeric }: Panel): Plot.ScaleOptions {
  const shared = { label: key || null, labelAnchor: 'center', labelArrow: false } as const;
  if (numeric) return { ...shared, inset: 14, ticks: xs.length <= MOST_TICKS ? xs.map(Number) : 6, tickFormat: String };
  return { ...shared, type: 'point', domain: xs, tickFormat: tickText, tickRotate: xs.length > 4 ? -15 : 0 };
}

/** Values that are all alike would leave the axis without an extent. */
function flatDomain(points: readonly PlotPoint[]): number[] | undefined {
  const [only = 0, other] = new Set(points.flatMap(({ mean, high }) => [mean, high].filter((value) => value !== null)));
  return other === undefined ? [0, only || 1] : undefined;
}

const svgOf = (options: Plot.PlotOptions): string =>
  Plot.plot({
    document: parseHTML('<html></html>').document,
    ...{ width: 360, height: 220, marginLeft: 48, marginTop: 14, marginBottom: 40, marginRight: 12 },
    ...options,
  }).outerHTML;

function yScale(points: readonly PlotPoint[]): Plot.ScaleOptions {
  const domain = flatDomain(points);
  return { label: null, grid: true, nice: 5, ticks: 5, ...(domain && { domain }) };
}

/** One figure's means and intervals, as SVG text. */
export function plotOf(panel: Panel, headline: Headline): string {
  const series = pointsOf(panel, headline);
  const marks = series.flatMap((points, index) => marksOf(points, index, panel));
  return svgOf({ ariaLabel: headline.title, x: xScale(panel), y: yScale(series.flat()), marks });
}

/** One figure against the operating cost. Each point is labelled with its value of the panel's key. */
export function costPlotOf(panel: Panel, headline: Headline): string {
  const costs = pointsOf(panel, COST);
  const series = pointsOf(panel, headline).map((points, index) =>
    points.map((point, at) => ({ ...point, cost: costs[index]?.[at]?.mean, label: tickText(String(point.x)) })),
  );
  const marks = series.flatMap((points, index): Plot.Markish[] => {
    const colour = colourOf(index);
    return [
      panel.numeric ? Plot.line(points, { x: 'cost', y: 'mean', sort: 'x', stroke: colour }) : null,
      Plot.ruleX(points, { x: 'cost', y1: 'low', y2: 'high', stroke: colour, strokeWidth: 2, strokeOpacity: 0.55 }),
      Plot.dot(points, { x: 'cost', y: 'mean', fill: colour, r: 3.5, title: 'title' }),
      Plot.text(points, { x: 'cost', y: 'mean', text: 'label', fill: colour, dx: 5, dy: 9, textAnchor: 'start' }),
    ];
  });
  return svgOf({
    ariaLabel: `${headline.title}, against cost`,
    ...{ width: 540, height: 300 },
    x: { label: COST.title, labelAnchor: 'center', labelArrow: false, grid: true, ticks: 6, inset: 24 },
    y: { ...yScale(series.flat()), insetBottom: 14 },
    marks,
  });
}
