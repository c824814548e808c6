import { cpSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { recordedCity } from './city.js';
import { race, report, timeNode, timeShuttles } from './measure.js';

const PARSE_LINES = fileURLToPath(new URL('parse-lines.js', import.meta.url));

const megabytesOf = (file) => statSync(file).size / 1e6;
const times = (result, other, name) => `${(result.seconds / other.seconds).toFixed(2)} times ${name}`;

function compressed(run, scratch, seq) {
  const copy = join(scratch, 'compressed');
  cpSync(run, copy, { recursive: true });
  const packing = timeShuttles('compress', copy);
  report('compress', packing, `to ${megabytesOf(join(copy, 'events.jsonl.gz')).toFixed(0)} MB`);
  const seek = () => timeShuttles('replay', copy, '--seq', seq);
  report('compressed, building the index', seek());
  report('compressed, replay --seq', race({ seek }, 5).seek);
  report('compressed, verify', timeShuttles('verify', copy));
  rmSync(copy, { recursive: true });
}

export function reading({ scratch }) {
  const run = recordedCity(scratch);
  const [log, indexFile] = [join(run, 'events.jsonl'), join(run, 'events.index')];
  const { events } = JSON.parse(readFileSync(join(run, 'summary.json'), 'utf8'));
  console.log(`  The city's log under fair: ${events} events, ${megabytesOf(log).toFixed(0)} MB`);

  const seq = String(Math.floor(events * 0.77));
  const seek = () => timeShuttles('replay', run, '--seq', seq);
  const { parse, index, ...whole } = race(
    {
      parse: () => timeNode(PARSE_LINES, log),
      replay: () => timeShuttles('replay', run),
      'replay --json': () => timeShuttles('replay', run, '--json'),
      verify: () => timeShuttles('verify', run),
      index: () => (rmSync(indexFile, { force: true }), seek()),
    },
    3,
  );
  report('reading and JSON.parse', parse);
  for (const [name, result] of Object.entries(whole)) report(name, result, times(result, parse, 'that'));
  const share = `${((100 * megabytesOf(indexFile)) / megabytesOf(log)).toFixed(1)}% of the log`;
  report('first replay --seq, which builds the index', index, `${times(index, whole.replay, 'replay')}; ${share}`);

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
  compressed(run, scratch, seq);
}
