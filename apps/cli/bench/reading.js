import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cityRunFolder, runCity } from './city.js';
import { race, report, timeNode, timeShuttles } from './measure.js';

const PARSE_LINES = fileURLToPath(new URL('parse-lines.js', import.meta.url));

export function reading({ scratch }) {
  const run = cityRunFolder(scratch, 100_000, 'fair');
  if (!existsSync(run)) runCity(scratch, 100_000, 'fair');
  const log = join(run, 'events.jsonl');
  const { events } = JSON.parse(readFileSync(join(run, 'summary.json'), 'utf8'));
  console.log(`  The city's log under fair: ${events} events, ${(statSync(log).size / 1e6).toFixed(0)} MB`);

  const seek = () => timeShuttles('replay', run, '--seq', String(Math.floor(events * 0.77)));
  report('first replay --seq, which builds the index', seek());
  const { parse, ...whole } = race(
    {
      parse: () => timeNode(PARSE_LINES, log),
      replay: () => timeShuttles('replay', run),
      'replay --json': () => timeShuttles('replay', run, '--json'),
      verify: () => timeShuttles('verify', run),
    },
    3,
  );
  report('reading and JSON.parse', parse);
  for (const [name, result] of Object.entries(whole))
    report(name, result, `${(result.seconds / parse.seconds).toFixed(1)} times that`);

  const { bare, ...quick } = race(
    {
      bare: () => timeNode('-e', '0'),
      '--version': () => timeShuttles('--version'),
      'replay --seq': seek,
      'audit --passenger': () => timeShuttles('audit', run, '--passenger', '54321'),
      'explain --passenger': () => timeShuttles('explain', run, '--passenger', '54321'),
    },
    9,
  );
  report('node -e 0', bare, `4 times that plus 0.2 s is ${(4 * bare.seconds + 0.2).toFixed(2)} s`);
  for (const [name, result] of Object.entries(quick)) report(name, result);
}
