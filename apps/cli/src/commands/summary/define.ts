import { InvalidArgumentError, type Command } from 'commander';

const FORMATS = ['csv', 'parquet', 'geojson'] as const;
type OutputFormat = (typeof FORMATS)[number];

export interface SummaryFlags {
  readonly write?: boolean;
  readonly format?: readonly OutputFormat[];
  readonly json?: boolean;
}

const gatherFormats = (text: string, earlier: OutputFormat[] = []): OutputFormat[] => [
  ...earlier,
  ...text.split(',').map((name) => {
    const format = FORMATS.find((known) => known === name.trim().toLowerCase());
    if (format === undefined) throw new InvalidArgumentError(`Choose from ${FORMATS.join(', ')}.`);
    return format;
  }),
];

export function defineSummary(program: Command): void {
  program
    .command('summary')
    .description("Work out a run's figures from its log, and write its tables or its rides for a map.")
    .argument('<run>', 'the folder of a run')
    .option('--write', 'also write passengers.csv, shuttles.csv and summary.json again')
    .option(
      '--format <formats>',
      'write these instead: parquet tables, geojson of rides and legs, or csv',
      gatherFormats,
    )
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', '\nExample:\n  shuttles summary runs/example --write --format parquet,geojson')
    .action(async (run: string, flags: SummaryFlags) => (await import('./action.js')).summary(run, flags));
}
