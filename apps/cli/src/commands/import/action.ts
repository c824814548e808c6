import { importRun, type ImportOptions } from '@shuttles/runner';
import { print, printJson, warn } from '../../terminal/output.js';
import { whileRecording } from '../../terminal/progress.js';
import { nextSteps, summaryText } from '../../terminal/summary.js';
import { collectSooner } from '../../v8-flags.js';

type TableOptions = NonNullable<ImportOptions['table']>;

export interface ImportFlags
  extends
    Omit<TableOptions, 'columns' | 'swapCoordinates' | 'nameSetting'>,
    Omit<NonNullable<ImportOptions['network']>, 'file' | 'vehicle'> {
  readonly vehicleType?: NonNullable<ImportOptions['network']>['vehicle'];
  readonly out: string;
  readonly network?: string;
  readonly costPerKm?: number;
  readonly currency?: string;
  readonly column?: Record<string, string>;
  readonly swapCoordinates?: 'true' | 'false';
  readonly force?: boolean;
  readonly json?: boolean;
}

function flagFor(setting: string): string {
  const [name = '', column] = setting.split('.');
  if (name === 'columns') return column === undefined ? '--column' : `--column ${column}=…`;
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export async function importTrips(source: string, flags: ImportFlags): Promise<void> {
  const { out, force, json, network, oneWay, turns, vehicleType, crs, costPerKm, currency, ...tableFlags } = flags;
  const { column, swapCoordinates, ...table } = tableFlags;
  collectSooner();
  // They wait for the progress bar to leave its line.
  const warnings: string[] = [];
  const options: ImportOptions = {
    out,
    force,
    network: { file: network, oneWay, turns, vehicle: vehicleType, crs },
    tariff: { costPerKm, currency },
    table: {
      ...table,
      columns: column,
      swapCoordinates: swapCoordinates && swapCoordinates === 'true',
      nameSetting: flagFor,
    },
    onWarning: (warning) => warnings.push(warning),
  };
  const summary = await whileRecording((watch) => importRun(source, { ...options, ...watch })).finally(() =>
    warnings.forEach((warning) => warn(warning)),
  );
  if (json) return printJson(summary);
  const suggestions = nextSteps(out, [
    [['audit', out], 'see what each row was charged, and how it adds up'],
    [['view', out], 'watch it in the browser'],
  ]);
  print(`${summaryText(summary)}\n\n${suggestions}`);
}
