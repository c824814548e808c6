import { InputError } from '@shuttles/core';
import { decodeText, readBytes } from '@shuttles/formats/internal';
import { isSection, writtenLimits, type Written } from '@shuttles/core/internal/keys';
import { decode, faultAt, locate, type Origin } from './origin.js';
import { changesIn, flagsOf, withChanges, withValue, type Overrides } from './overrides.js';
import { ScenarioKeys } from './scenario-keys.js';

/** A morning in a generated town. It needs no file. */
const EXAMPLE: Written = {
  network: { town: 1 },
  demand: { commuters: { count: 600 } },
  fleet: { size: 30 },
};

/** A checked scenario with its defaults filled in and its files found. It is plain JSON, so it can go to a worker. */
export interface Scenario extends ScenarioKeys {
  readonly origin: Origin;
}

export interface LoadScenarioOptions extends Overrides {
  readonly onWarning?: ((message: string) => void) | undefined;
}

interface ScenarioSource extends Omit<Origin, 'flags'> {
  readonly written: Written;
}

async function readSource(file: string, warn: LoadScenarioOptions['onWarning']): Promise<ScenarioSource> {
  const text = await decodeText(await readBytes(file, writtenLimits.bytes), { file, warn });
  const { readYaml } = await import('@shuttles/core/internal/yaml');
  const { value, lines } = readYaml(
    text,
    (line, problem, remedy) => new InputError({ file, place: `line ${line}`, problem, remedy }),
  );
  if (isSection(value)) return { file, lines, written: value };
  const remedy = 'A scenario is YAML or JSON with at least "network: { file: MAP }" and "demand: { file: TRIPS }".';
  throw new InputError({ file, problem: value === null ? 'the file is empty.' : 'this is not a scenario.', remedy });
}

function checkAcrossKeys({ fleet, demand, network, origin }: Scenario): void {
  if (fleet.start !== undefined && fleet.start.length > fleet.size) {
    const problem = `it lists ${fleet.start.length} nodes, and fleet.size is ${fleet.size}.`;
    throw faultAt(origin, 'fleet.start', problem, 'List fewer nodes, or raise fleet.size.');
  }
  if (demand.commuters?.workplaces !== undefined && demand.commuters.buildings === undefined) {
    const remedy = 'Add demand.commuters.buildings, or leave this key out.';
    throw faultAt(origin, 'demand.commuters.workplaces', 'it lists records of buildings, and there are none.', remedy);
  }
  if (network.town !== undefined && network.crs !== undefined)
    throw faultAt(origin, 'network.crs', 'a generated town is nowhere on Earth.', 'Leave this key out.');
}

function withFilesFound(scenario: Scenario): Scenario {
  return ScenarioKeys.files.reduce((found, key) => {
    const names = key.split('.');
    const path = names.reduce<unknown>((outer, name) => (isSection(outer) ? outer[name] : undefined), found);
    return typeof path === 'string' ? (withValue(found, names, locate(path, key, scenario.origin)) as Scenario) : found;
  }, scenario);
}

/** Reads a scenario from a file, or from an object with the same keys. With neither, it is the bundled example. */
export async function loadScenario(
  source: string | Written = EXAMPLE,
  options: LoadScenarioOptions = {},
): Promise<Scenario> {
  const { written, file, lines }: ScenarioSource =
    typeof source === 'string' ? await readSource(source, options.onWarning) : { written: source, lines: [] };
  const changes = await changesIn(options);
  const origin = { file, lines, flags: flagsOf(changes) };
  const scenario = { ...decode(ScenarioKeys, withChanges(written, changes), origin), origin };
  checkAcrossKeys(scenario);
  return withFilesFound(scenario);
}
