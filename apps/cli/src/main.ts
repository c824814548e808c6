import { CommanderError } from 'commander';
import { createProgram } from './program.js';
import { BAD_INPUT, endQuietlyOnClosedPipe, reportFailure } from './terminal/output.js';

endQuietlyOnClosedPipe();
try {
  await createProgram().parseAsync();
} catch (error) {
  // Commander has said itself what is wrong, or has shown the help.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else process.exitCode = reportFailure(error);
}
