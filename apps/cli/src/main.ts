import { createProgram } from './program.js';
import { endQuietlyOnClosedPipe, reportFailure } from './terminal/failure.js';

endQuietlyOnClosedPipe();
try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
