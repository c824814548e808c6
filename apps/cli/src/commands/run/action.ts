import { loadScenario, prepareRun, runPrepared } from '@shuttles/runner';
import { checkDestination } from '@shuttles/runner/internal';
import { print, printJson, warn } from '../../terminal/output.js';
import { whileRecording } from '../../terminal/progress.js';
import { nextSteps, summaryText } from '../../terminal/summary.js';
import { warmUpQuickly } from '../../v8-flags.js';
import type { RunFlags } from './define.js';

const SHORT_RUN_REQUESTS = 5000;

export async function run(file: string | undefined, { out, force, set, seed, policy, json }: RunFlags): Promise<void> {
  const scenario = await loadScenario(file, { set, seed, policyFile: policy, onWarning: warn });
  checkDestination({ out, force });
  const prepared = await prepareRun(scenario);
  if (prepared.demand.length <= SHORT_RUN_REQUESTS) warmUpQuickly();
  for (const warning of prepared.warnings) warn(warning);
  const summary = await whileRecording((watch) => runPrepared(prepared, { out, force, ...watch }));
  if (json) return printJson(summary);
  const suggestions = nextSteps(out, [
    [['view', out], 'watch it in the browser'],
    [['audit', out], 'see every fare; --passenger ID gives a receipt'],
    [['debug', out], 'step through it, forwards and back'],
  ]);
  print(`${summaryText(summary)}\n\n${suggestions}`);
}
