import { counted } from '@shuttles/replay/internal';
import type { SweepResults } from '../results/results.js';
import { FURTHER_FIGURES, HEADLINES, meansTable, type Headline } from '../results/tables.js';
import { colourOf, escaped, htmlTable, MOST_SERIES, STYLE } from './html.js';
import { panelsOf, type Panel } from './layout.js';
import { plotOf } from './plot.js';

const MOST_PANELS = 12;
const FIGURES = [...HEADLINES, ...FURTHER_FIGURES];

function panelHtml(panel: Panel): string {
  const legend = panel.series.flatMap(({ name }, index) =>
    name === '' ? [] : `<span><i style="background: ${colourOf(index)}"></i>${escaped(name)}</span>`,
  );
  const plots = FIGURES.map(
    (figure) => `<figure><figcaption>${figure.title}</figcaption>${plotOf(panel, figure)}</figure>`,
  );
  return `<p class="legend">${legend.join('')}</p>\n<div class="plots">${plots.join('\n')}</div>`;
}

function plotsHtml(results: SweepResults): string {
  const panels = panelsOf(results);
  const note = `<p>Only the first ${MOST_PANELS * MOST_SERIES} series are plotted. The tables hold them all.</p>`;
  return (panels.length > MOST_PANELS ? note : '') + panels.slice(0, MOST_PANELS).map(panelHtml).join('<br>\n');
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
  return `${size}. ${spread} Fares are in ${[...currencies].join(', ')}.`;
}

/** One page that needs no script, server or other file. */
export function reportOf(results: SweepResults, file: string | undefined): string {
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
${meansHtml(results, HEADLINES)}
<h2>Plots</h2>
${plotsHtml(results)}
<h2>Refusals by reason</h2>
${refusalsHtml(results)}
<h2>Runs</h2>
<p>Each command, given in the folder where the sweep was started, records that run for replay and audit. Its log ends in the same head.</p>
${runsHtml(results)}
</body>
</html>
`;
}
