import { print, printData } from '../../terminal/output.js';
import { section } from '../../terminal/table.js';
import { exampleTariffs, readTariff } from '../../terminal/tariff-file.js';

export async function tariff(name: string | undefined): Promise<void> {
  if (name !== undefined) return printData((await readTariff(name)).text);
  const rows = exampleTariffs().map(async (example) => [example, (await readTariff(example)).tariff.name]);
  print(section('Examples, to give to --tariff by name', await Promise.all(rows), 'll'));
}
