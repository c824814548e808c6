import { counted } from '@shuttles/replay/internal';
import type { SweepResults } from '../results/results.js';
import { describeSmallestFleet, smallestFleets } from '../results/smallest-fleet.js';
import {
  COST,
  figuresOf,
  FURTHER_FIGURES,
  HEADLINES,
  meansTable,
  SERVED,
  WAIT,
  type Headline,
} from '../results/tables.js';
import { colourOf, escaped, htmlTable, MOST_SERIES, STYLE } from './html.js';
import { costPlotOf, panelsOf, plotOf, type Panel } from './plot.js';

const MOST_PANELS = 12;
const FIGURES = [...HEADLINES, ...FURTHER_FIGURES];

function legendHtml({ series }: Panel): string {
  const legend = series.flatMap(({ name }, index) =>
    name === '' ? [] : `<span><i style="background: ${colourOf(index)}"></i>${escaped(name)}</span>`,
  );
  return `<p class="legend">${legend.join('')}</p>`;
}

function plotsHtml(results: SweepResults, figures: readonly Headline[], plot = plotOf, style = 'plots'): string {
  const panels = panelsOf(results);
  const note = `<p>Only the first ${MOST_PANELS * MOST_SERIES} series are plotted. The tables hold them all.</p>`;
  const drawn = panels.slice(0, MOST_PANELS).map((panel) => {
    const plots = figuresOf(results, figures).map(
      (figure) => `<figure><figcaption>${figure.title}</figcaption>${plot(panel, figure)}</figure>`,
    );
    return `${legendHtml(panel)}\n<div class="${style}">${plots.join('\n')}</div>`;
  });
  return (panels.length > MOST_PANELS ? note : '') + drawn.join('<br>\n');
}

function smallestFleetsHtml(results: SweepResults, served: number | undefined): string {
  const found = smallestFleets(results, served);
  if (found.length === 0) return '';
  const lines = found.map((fleet) => `<p class="finding">${escaped(describeSmallestFleet(fleet))}</p>`);
  return `<h2>The smallest fleet</h2>\n${lines.join('\n')}\n<p>Of those tried. <code>--served</code> sets the share.</p>\n`;
}

function costsHtml(results: SweepResults): string {
  if (figuresOf(results, [COST]).length === 0) return '';
  const key = panelsOf(results)[0]?.key;
  const labels = key ? `<p>Each point is labelled with its ${escaped(key)}.</p>\n` : '';
  return `<h2>Service against cost</h2>\n${labels}${plotsHtml(results, [SERVED, WAIT], costPlotOf, 'plots wide')}\n`;
}

const meansHtml = (results: SweepResults, figures: readonly Headline[]): string =>
  htmlTable(meansTable(results, figures), results.keys.length);

function refusalsHtml(results: SweepResults): string {
  const reasons = Object.keys(results.combinations[0]?.means ?? {})
    .filter((figure) => figure.startsWith('refusals.'))
    .map((figure) => ({ figure, title: figure.slice('refusals.'.length), scale: 1, decimals: 0 }));
  return reasons.length === 0 ? '<p>No shuttle refused anyone.</p>' : meansHtml(results, reasons);
}

function runsHtml({ keys, combinations }: SweepResults): string {
  const rows = combinations.flatMap(({ values, runs }) =>
    runs.map(({ seed, command, summary }) => [...values, String(seed), command, summary.head]),
  );
  return `<div class="runs">${htmlTable([[...keys, 'Seed', 'Command', 'Head'], ...rows], Infinity)}</div>`;
}

function introduction({ combinations }: SweepResults): string {
  const seeds = combinations.reduce((most, { runs }) => Math.max(most, runs.length), 0);
  const currencies = new Set(combinations.map(({ runs }) => runs[0]?.summary.currency));
  const spread =
    seeds > 1
      ? 'Figures are means over the seeds. Bars and ± give 95% confidence intervals, by Student’s t.'
      : 'One seed gives no confidence interval: add --seeds 5.';
  const size = `${counted(combinations.length, 'combination')} × ${counted(seeds, 'seed')}`;
  return `${size}. ${spread} Money is in ${[...currencies].join(', ')}.`;
}

/** One page that needs no script, server or other file. */
export function reportOf(results: SweepResults, file: string | undefined, served?: number): string {
  const title = escaped(`Sweep of ${file ?? 'the example'}`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
<p>${escaped(introduction(results))}</p>
${meansHtml(results, figuresOf(results, HEADLINES))}
${smallestFleetsHtml(results, served)}${costsHtml(results)}<h2>Plots</h2>
${plotsHtml(results, FIGURES)}
<h2>Refusals by reason</h2>
${refusalsHtml(results)}
<h2>Runs</h2>
<p>Each command, given in the folder where the sweep was started, records that run for replay and audit. Its log ends in the same head.</p>
${runsHtml(results)}
</body>
</html>
`;
}
