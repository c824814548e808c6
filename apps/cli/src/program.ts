import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { defineAudit } from './commands/audit/define.js';
import { defineCompress } from './commands/compress/define.js';
import { defineDebug } from './commands/debug/define.js';
import { defineDiff } from './commands/diff/define.js';
import { defineExplain } from './commands/explain/define.js';
import { defineFork } from './commands/fork/define.js';
import { defineLive } from './commands/live/define.js';
import { defineImport } from './commands/import/define.js';
import { defineNetwork } from './commands/network/define.js';
import { defineReplay } from './commands/replay/define.js';
import { defineRun } from './commands/run/define.js';
import { defineSeal } from './commands/seal/define.js';
import { defineStatement } from './commands/statement/define.js';
import { defineStreams } from './commands/streams/define.js';
import { defineSummary } from './commands/summary/define.js';
import { defineSweep } from './commands/sweep/define.js';
import { defineTariff } from './commands/tariff/define.js';
import { defineVerify } from './commands/verify/define.js';
import { defineWorker } from './commands/worker/define.js';
import { defineView } from './commands/view/define.js';

/** Each command's definition is light; its action is imported when it is called. */
export function createProgram(): Command {
  const program = new Command('shuttles')
    .description('Simulate pooled shuttles, then replay, debug and audit every fare.')
    .version(manifest.version)
    .showHelpAfterError('Add --help to see the options and an example.')
    .exitOverride();
  defineRun(program);
  defineReplay(program);
  defineDebug(program);
  defineExplain(program);
  defineView(program);
  defineAudit(program);
  defineTariff(program);
  defineVerify(program);
  defineSeal(program);
  defineStatement(program);
  defineDiff(program);
  defineFork(program);
  defineImport(program);
  defineNetwork(program);
  defineSummary(program);
  defineCompress(program);
  defineSweep(program);
  defineLive(program);
  defineWorker(program);
  defineStreams(program);
  return program;
}
