// Runs the authors' 11 configurations and prints our figures beside theirs. docs/study.md explains them.
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { runExperiments } from './experiments.js';
import { withPublished } from './published.js';

const USAGE =
  'SHUTTLES_DATA=FOLDER node docs/study/compare.js [--policy paper|fair] [--seeds N] [--out FOLDER] [--force] [--json]';

const COLUMNS = [
  { title: 'Served, %', figure: 'servedShare', scale: 100, decimals: 1, theirs: 'served_pct' },
  { title: 'Late, %', figure: 'lateShare', scale: 100, decimals: 1, theirs: 'late_pct' },
  { title: 'Wait, min', figure: 'meanWaitSeconds', scale: 1 / 60, decimals: 1, theirs: 'mean_wait_min' },
  { title: 'Loaded km', figure: 'loadedKm', scale: 1, decimals: 0, theirs: 'loaded_km' },
  { title: 'Fare', figure: 'meanFare', scale: 1, decimals: 2, theirs: 'mean_fare' },
];

function readFlags() {
  const options = {
    policy: { type: 'string', default: 'paper' },
    seeds: { type: 'string', default: '5' },
    out: { type: 'string', default: 'runs/study' },
    force: { type: 'boolean' },
    json: { type: 'boolean' },
  };
  try {
    if (!process.env.SHUTTLES_DATA) throw new Error('set SHUTTLES_DATA to the folder that holds trento/.');
    return parseArgs({ options }).values;
  } catch (error) {
    console.error(`error: ${error.message}\nUsage: ${USAGE}`);
    process.exit(2);
  }
}

function cellOf({ means, published }, { figure, scale, decimals, theirs }) {
  const { mean, high } = means[figure];
  const margin = figure === 'servedShare' && high !== null ? ` ± ${((high - mean) * scale).toFixed(decimals)}` : '';
  return `${(mean * scale).toFixed(decimals)}${margin}${published ? ` (${published[theirs].toFixed(decimals)})` : ''}`;
}

function markdownOf(rows) {
  const header = ['People', 'Shuttles', 'Workplaces', ...COLUMNS.map(({ title }) => title)];
  const body = rows.map((row) => [
    ...[row.people, row.shuttles, row.workplaces || 'any'].map(String),
    ...COLUMNS.map((column) => cellOf(row, column)),
  ]);
  const widths = header.map((title, column) => Math.max(title.length, ...body.map((cells) => cells[column].length)));
  return [header, widths.map((width) => ':'.padStart(width, '-')), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padStart(widths[column])).join(' | ')} |`)
    .join('\n');
}

/** The mean distance, in points, between our served share and theirs. */
function servedGapOf(rows) {
  if (!rows.every(({ published }) => published)) return null;
  const gaps = rows.map(({ means, published }) => Math.abs(means.servedShare.mean * 100 - published.served_pct));
  return gaps.reduce((sum, gap) => sum + gap) / gaps.length;
}

const flags = readFlags();
// The scenario would take a relative path from its own folder.
process.env.SHUTTLES_DATA = resolve(process.env.SHUTTLES_DATA);
const rows = withPublished(runExperiments(flags), join(process.env.SHUTTLES_DATA, 'trento', 'published-results.csv'));
const servedGap = servedGapOf(rows);

if (flags.json) console.log(JSON.stringify({ servedGap, rows }, null, 2));
else {
  console.log(markdownOf(rows));
  if (servedGap !== null)
    console.log(
      `\nPublished figures are in brackets. Served shares differ by ${servedGap.toFixed(1)} points on average.`,
    );
}
