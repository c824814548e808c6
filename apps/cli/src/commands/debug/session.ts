import type { Breakpoint, Run } from '@shuttles/replay';
import type { Report } from '../../terminal/state-report.js';

export interface Session {
  readonly run: Run;
  readonly policyFile?: string | undefined;
  /** The current event. The state shown is the one after it. */
  seq: number;
  /** By number; `label` is what was typed. */
  readonly breakpoints: Map<number, Breakpoint & { readonly label: string }>;
}

export interface DebugCommand {
  readonly name: string;
  readonly short?: string;
  /** Each way to call it, and what that does. */
  readonly help: readonly (readonly [argument: string, meaning: string])[];
  /** An empty line does it again. */
  readonly repeats?: boolean;
  /** `argument` is the rest of the line. */
  perform(session: Session, argument: string): Report | Promise<Report>;
}

/** The first word of a line, and the rest. */
export function firstWord(line: string): [word: string, rest: string] {
  const text = line.trim();
  const end = text.search(/\s|$/);
  return [text.slice(0, end), text.slice(end).trim()];
}
