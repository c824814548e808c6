import { diffRuns } from '@shuttles/replay';
import { counted } from '@shuttles/replay/internal';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { print, printJson } from '../../terminal/output.js';
import { diffText } from './diff-text.js';

export interface DiffFlags {
  readonly all?: boolean;
  readonly json?: boolean;
}

const PASSENGERS_SHOWN = 10;

export async function diff(folder: string, folder2: string, flags: DiffFlags): Promise<void> {
  const before = { name: folder, run: openRunInTerminal(folder) };
  const after = { name: folder2, run: openRunInTerminal(folder2) };
  const difference = await diffRuns(before.run, after.run);
  if (flags.json) printJson(difference);
  else if (difference.identical) print(`The runs are identical: ${counted(difference.events.before, 'event')}.`);
  else print(diffText(difference, { before, after }, flags.all ? Infinity : PASSENGERS_SHOWN));
}
