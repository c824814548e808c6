import { groupedCount } from '@shuttles/core/internal';
import { sealRun } from '@shuttles/replay/node';
import { readPrivateKey } from '../../terminal/key-file.js';
import { print, printJson } from '../../terminal/output.js';
import { section } from '../../terminal/table.js';
import { readTariff } from '../../terminal/tariff-file.js';

export interface SealFlags {
  readonly key: string;
  readonly tariff?: string;
  readonly json?: boolean;
}

export async function seal(folder: string, flags: SealFlags): Promise<void> {
  const privateKey = await readPrivateKey(flags.key);
  const tariff = flags.tariff === undefined ? undefined : (await readTariff(flags.tariff)).tariff;
  const made = await sealRun(folder, { privateKey, tariff });
  if (flags.json) return printJson(made);
  const rows = [
    ...(tariff ? [['Tariff', tariff.name]] : []),
    ['Key', made.publicKey],
    ['Head', made.head],
    ['Root', made.root],
  ];
  print(section(`Verified, and sealed ${groupedCount(made.statements, 'statement')} in seal.json`, rows, 'll'));
  print('Publish the key and the root. Keep seal.json with the log: `shuttles statement` needs both.');
}
