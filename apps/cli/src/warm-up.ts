import { setFlagsFromString } from 'node:v8';

/** That of Node 24. A later V8 may not know these flags, and would say so on the terminal. */
const NEWEST_V8_TRIED = 13;

/**
 * A short simulation is over before V8 has optimised it. Smaller units of compilation arrive sooner:
 * a run of a second gains about a fifth, and one of many seconds loses a little. Results do not change.
 */
export function warmUpQuickly(): void {
  if (Number.parseInt(process.versions.v8, 10) > NEWEST_V8_TRIED) return;
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=120');
  setFlagsFromString('--no-turbo-loop-peeling');
  setFlagsFromString('--no-turbo-inline-array-builtins');
}
