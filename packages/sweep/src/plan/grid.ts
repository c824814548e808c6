import { InputError } from '@shuttles/core';
import { loadScenario, type LoadScenarioOptions, type Scenario } from '@shuttles/runner';
import { isWithin } from '@shuttles/runner/internal';
import { axesIn, combinations, settingsFor, varyFault, type Axis } from './axes.js';

const MOST_CELLS = 100_000;

export interface GridOptions extends Omit<LoadScenarioOptions, 'seed'> {
  /** Each as `key.path=a,b,c`. Every combination is run. */
  readonly vary?: readonly string[] | undefined;
  /** How many seeds each combination gets, counting up from the scenario's. By default, one. */
  readonly seeds?: number | undefined;
}

/** One combination of values, with a scenario for each of its seeds. */
export interface Variant {
  readonly values: readonly string[];
  readonly settings: readonly string[];
  readonly scenarios: readonly Scenario[];
}

export interface VariantGrid {
  readonly keys: readonly string[];
  readonly variants: readonly Variant[];
}

function checkGrid(axes: readonly Axis[], { seeds, policyFile }: GridOptions): void {
  if (seeds !== undefined && !(Number.isInteger(seeds) && seeds >= 1))
    throw new InputError({ place: '--seeds', problem: `${seeds} is not a count.`, remedy: 'Give 1 or more.' });
  for (const { key } of axes) {
    if (key === 'seed' && seeds !== undefined)
      throw varyFault(key, '--seeds chooses the seeds too.', 'Keep one of the two.');
    if (policyFile !== undefined && (key === 'policy.name' || key === 'policy.file'))
      throw varyFault(key, '--policy chooses the policy too.', 'To compare, use --vary policy.file=null,FILE alone.');
  }
  const cells = axes.reduce((count, { values }) => count * values.length, seeds ?? 1);
  if (cells > MOST_CELLS) {
    const problem = `this sweep has ${cells} runs, and the limit is ${MOST_CELLS}.`;
    throw new InputError({ problem, remedy: 'Use fewer values or seeds, or split it into several sweeps.' });
  }
}

/** Varied values reach the scenario as `--set` does, so its faults name that flag. */
export function blameVary(error: unknown, keys: readonly string[]): unknown {
  if (!(error instanceof InputError)) return error;
  const faulty = error.fault.place?.match(/^(.*) \(--set\)$/)?.[1];
  const varied = faulty !== undefined && keys.some((key) => isWithin(faulty, key) || isWithin(key, faulty));
  return varied ? new InputError({ ...error.fault, place: `${faulty} (--vary)` }) : error;
}

export async function loadGrid(file: string | undefined, options: GridOptions): Promise<VariantGrid> {
  const given = axesIn(options.vary ?? []);
  checkGrid(given, options);
  const axes = given.filter(({ key }) => key !== 'seed');
  const keys = axes.map(({ key }) => key);
  const listedSeeds = given.find(({ key }) => key === 'seed')?.values;

  const load = (settings: readonly string[]): Promise<Scenario> =>
    loadScenario(file, { ...options, set: [...(options.set ?? []), ...settings] }).catch((error: unknown) => {
      throw blameVary(error, listedSeeds ? [...keys, 'seed'] : keys);
    });

  async function seedsFrom({ seed: first }: Scenario, settings: readonly string[]): Promise<number[]> {
    if (listedSeeds === undefined) return Array.from({ length: options.seeds ?? 1 }, (_, index) => first + index);
    const seeds = new Set<number>();
    for (const seed of listedSeeds) seeds.add((await load([...settings, `seed=${seed}`])).seed);
    return [...seeds];
  }

  const variants: Variant[] = [];
  let seeds: number[] | undefined;
  for (const values of combinations(axes)) {
    const settings = settingsFor(keys, values);
    const scenario = await load(settings);
    seeds ??= await seedsFrom(scenario, settings);
    variants.push({ values, settings, scenarios: seeds.map((seed) => ({ ...scenario, seed })) });
  }
  return { keys, variants };
}
