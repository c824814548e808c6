import { createProgram } from './program.js';
import { endQuietlyOnClosedPipe, reportFailure } from './terminal/output.js';

endQuietlyOnClosedPipe();
try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
