import { eventTypes, InputError } from '@shuttles/core';
import type { Report } from '../../terminal/state-report.js';
import { table } from '../../terminal/table.js';
import { breakingCommands } from './breaking.js';
import { lookingCommands } from './looking.js';
import { movingCommands } from './moving.js';
import { firstWord, type DebugCommand } from './session.js';

function help(): Report {
  const rows = commands.flatMap(({ name, short = '', help }) =>
    help.map(([argument, meaning]) => [`${name} ${argument}`.trim(), short, meaning]),
  );
  rows.push(['quit', 'q', 'leave'], ['(empty line)', '', 'repeat the last next, back, continue or reverse']);
  return {
    text: () => table(rows, 'lll'),
    json: () => ({ commands: rows.map(([usage, short, meaning]) => ({ usage, short, meaning })) }),
  };
}

const commands: DebugCommand[] = [
  ...movingCommands,
  ...breakingCommands,
  ...lookingCommands,
  { name: 'help', short: 'h', help: [['', 'this list']], perform: help },
];

export function parseCommand(line: string): { command: DebugCommand; argument: string } {
  const [word, argument] = firstWord(line.replace(/^\s*go(\s+to)?\b/i, 'goto'));
  const command = commands.find(({ name, short }) => [name, short].includes(word.toLowerCase()));
  const refusal = (problem: string): InputError => new InputError({ problem, remedy: 'Type `help` for the commands.' });
  if (command === undefined) throw refusal(`"${word}" is not a command.`);
  if (argument !== '' && command.help.every(([usage]) => usage === ''))
    throw refusal(`${command.name} takes nothing after it.`);
  return { command, argument };
}

/** For the Tab key: the words that could end a line, and the part of one already typed. */
export function completions(line: string): [string[], string] {
  const typed = line.split(/\s+/).at(-1) ?? '';
  const afterBreak = ['passenger', 'shuttle', 'fare', 'when', ...eventTypes];
  const words =
    typed === line ? [...commands.map(({ name }) => name), 'quit'] : /^break\s+\S*$/.test(line) ? afterBreak : [];
  return [words.filter((word) => word.startsWith(typed)), typed];
}
