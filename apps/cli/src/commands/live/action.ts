import { runLive, type Pace } from '@shuttles/cluster';
import { grouped } from '@shuttles/core/internal';
import { planeOf } from '@shuttles/formats';
import { loadScenario, prepareRun } from '@shuttles/runner';
import { clusterOptions, failAndExit } from '../../terminal/flags.js';
import { print, printJson, warn } from '../../terminal/output.js';
import { whileRecording } from '../../terminal/progress.js';
import { nextSteps, summaryText } from '../../terminal/summary.js';
import type { LiveFlags } from './define.js';

const paceText = ({ events, wallSeconds, worstLagSeconds }: Pace): string =>
  `${grouped(events)} events in ${wallSeconds.toFixed(1)} s, ` +
  `at worst ${worstLagSeconds.toFixed(2)} s behind the clock.`;

export async function live(file: string | undefined, flags: LiveFlags): Promise<void> {
  const { set, seed, policy: policyFile, json } = flags;
  const scenario = await loadScenario(file, { set, seed, policyFile, onWarning: warn });
  const run = await prepareRun(scenario, { open: flags.open });
  for (const warning of run.warnings) warn(warning);
  const { maxSnap, patience, snap } = scenario.demand;
  const hails = { maxSnap, patience, snap, plane: await planeOf(run.roadMap) };
  const options = { ...flags, ...clusterOptions(flags), hails };
  const { summary, pace } = await whileRecording((watch) => runLive(run, { ...options, ...watch })).catch(failAndExit);
  if (json) return printJson({ ...summary, pace });
  const suggestions = nextSteps(flags.out, [
    [['verify', flags.out], 'check the log and every fare'],
    [['view', flags.out], 'watch it in the browser'],
  ]);
  print(`${summaryText(summary)}\n\n${paceText(pace)}\n${suggestions}`);
}
