import { dirname } from 'node:path';
import { projectRun, summaryOf } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { writeProjections } from '@shuttles/replay/internal/node';
import { print, printJson, printable, warn } from '../../terminal/output.js';
import { summaryText } from '../../terminal/summary.js';
import type { SummaryFlags } from './define.js';

export async function summary(folder: string, flags: SummaryFlags): Promise<void> {
  const run = openRun(folder, { onWarning: warn });
  const projection = await projectRun(run);
  if (!projection.finished) warn('the run has not finished, so these are its figures so far.');
  const figures = summaryOf(projection);
  const written: string[] = [];
  for (const format of new Set(flags.format ?? (flags.write ? (['csv'] as const) : []))) {
    if (format === 'csv') written.push(...writeProjections(dirname(run.file), projection, figures));
    else written.push(...(await (await import('./other-formats.js')).writeAs(format, run, projection)));
  }
  if (flags.json) printJson(figures);
  else print(summaryText(figures));
  for (const file of written) process.stderr.write(`Wrote ${printable(file)}\n`);
}
