import { InvalidArgumentError } from 'commander';

/** For a flag that may be repeated. */
export const gather = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export const numberFrom =
  (least: number, most: number, kind: 'number' | 'whole number' = 'number') =>
  (text: string): number => {
    const value = Number(text);
    if (value >= least && value <= most && (kind === 'number' || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${kind} from ${least} to ${most.toLocaleString('en')}.`);
  };
