import { createInterface } from 'node:readline';
import { InputError } from '@shuttles/core';
import { formatSpan } from '@shuttles/core/internal';
import { placeArgument } from '../../terminal/arguments.js';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { print, reportFailure } from '../../terminal/output.js';
import type { Report } from '../../terminal/state-report.js';
import { completions, parseCommand } from './commands.js';
import type { DebugFlags } from './define.js';
import { moveTo } from './moving.js';
import type { Session } from './session.js';

const PROMPT = '(debug) ';

/** The commands typed or piped in. At a terminal, an empty line stands for `again()`. */
async function* commandLines(interactive: boolean, again: () => string): AsyncGenerator<string> {
  const output = interactive ? process.stdout : undefined;
  const lines = createInterface({ input: process.stdin, output, prompt: PROMPT, completer: completions });
  let open = interactive;
  lines.on('close', () => (open = false));
  try {
    if (open) lines.prompt();
    for await (const typed of lines) {
      const line = typed.trim() || (interactive ? again() : '');
      if (/^(q|quit|exit)$/i.test(line)) return;
      if (line !== '' && !line.startsWith('#')) yield line;
      if (open) lines.prompt();
    }
    if (interactive) print('');
  } finally {
    lines.close();
    process.stdin.destroy();
  }
}

export async function debug(folder: string, flags: DebugFlags): Promise<void> {
  const run = openRunInTerminal(folder);
  const session: Session = { run, policyFile: flags.policy, seq: 1, breakpoints: new Map() };
  const interactive = process.stdin.isTTY === true && process.stdout.isTTY;
  const show = (report: Report): void =>
    flags.json ? void process.stdout.write(`${JSON.stringify(report.json())}\n`) : print(report.text());

  const opening = moveTo(session, placeArgument(run, flags)?.seq ?? 1);
  if (!flags.json) {
    const span = `${formatSpan(run.started.time, run.endTime, run.started.calendar)}${run.finished ? '' : ', unfinished'}`;
    print(`${run.length} events, ${span}. Type \`help\` for the commands.`);
    show(opening);
  }

  let repeated = 'next';
  for await (const line of commandLines(interactive, () => repeated)) {
    if (!interactive && !flags.json) print(PROMPT + line);
    try {
      const { command, argument } = parseCommand(line);
      show(await command.perform(session, argument));
      if (command.repeats) repeated = line;
    } catch (error) {
      // A person tries again; a script would go on from the wrong place.
      if (!interactive || !(error instanceof InputError)) throw error;
      reportFailure(error);
    }
  }
}
