// What a command knows of its work, and V8 cannot. No result depends on these.
import { setFlagsFromString } from 'node:v8';

/** That of Node 24. A later V8 may not know these flags, and would say so on the terminal. */
const NEWEST_V8_TRIED = 13;

function setFlags(...flags: string[]): void {
  if (Number.parseInt(process.versions.v8, 10) <= NEWEST_V8_TRIED) flags.forEach((flag) => setFlagsFromString(flag));
}

/**
 * A short simulation is over before V8 has optimised it. Smaller units of compilation arrive sooner:
 * a run of a second gains about a fifth, and one of many seconds loses a little.
 */
export const warmUpQuickly = (): void =>
  setFlags('--max-inlined-bytecode-size-cumulative=120', '--no-turbo-loop-peeling', '--no-turbo-inline-array-builtins');

/** Left alone, V8 lets the heap grow to four times what is in use before it collects. */
export const collectSooner = (): void => setFlags('--heap-growing-percent=150');
