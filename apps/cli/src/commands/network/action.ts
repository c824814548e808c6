import { readMap, type MapOptions } from '@shuttles/formats';
import { print, printJson, warn } from '../../terminal/output.js';
import { mapText } from './map-text.js';

export interface NetworkFlags extends MapOptions {
  readonly json?: boolean;
}

export async function network(path: string, { json, ...options }: NetworkFlags): Promise<void> {
  const { report, warnings } = await readMap(path, options);
  warnings.forEach((warning) => warn(warning));
  if (json) printJson({ ...report, warnings });
  else print(mapText(path, report));
}
