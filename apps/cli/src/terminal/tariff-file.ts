import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, type PriceList } from '@shuttles/core';
import { writtenLimits } from '@shuttles/core/internal/keys';
import { decodeText, readBytes } from '@shuttles/formats/internal';
import { parseTariff } from '@shuttles/replay';
import { warn } from './output.js';

/** Beside the built command. */
const EXAMPLES = fileURLToPath(new URL('../tariffs', import.meta.url));

export const exampleTariffs = (): string[] => readdirSync(EXAMPLES).map((file) => basename(file, '.yaml'));

export interface TariffFile {
  readonly text: string;
  readonly tariff: PriceList;
}

function locate(name: string): string {
  const example = exampleTariffs().find((known) => name === known || name === `${known}.yaml`);
  if (existsSync(name) && !(example && statSync(name).isDirectory())) return name;
  if (example) return join(EXAMPLES, `${example}.yaml`);
  const remedy = `Check the path, or name an example: ${exampleTariffs().join(', ')}.`;
  throw new InputError({ file: name, problem: 'there is no such file.', remedy });
}

/** Reads a file or, where there is none of that name, the example. */
export async function readTariff(name: string): Promise<TariffFile> {
  const file = locate(name);
  const text = await decodeText(await readBytes(file, writtenLimits.bytes), { file, warn });
  return { text, tariff: parseTariff(text, file) };
}
