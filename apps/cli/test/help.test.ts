import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProgram } from '../src/program.js';
import { shuttles } from './cli.js';

const { commands } = createProgram();

test('the commands and flags match their report (vitest --update writes it)', async () => {
  const report = commands.map((command) => {
    const flags = command.options.map(
      (option) => `  ${option.flags}${option.argChoices ? ` (${option.argChoices.join(', ')})` : ''}\n`,
    );
    return `${command.name()} ${command.usage()}\n${flags.join('')}`;
  });

  await expect(report.join('\n')).toMatchFileSnapshot('../api/commands.txt');
});

test.each(commands.map((command) => command.name()))('%s --help gives an example', (name) => {
  const { status, stdout } = shuttles([name, '--help']);

  expect(status).toBe(0);
  expect(stdout).toMatch(new RegExp(`Examples?:\\n +shuttles ${name} `));
});

test('--version is that of the package which users install', () => {
  const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));

  expect(shuttles(['--version']).stdout).toBe(`${version}\n`);
});
