import { setImmediate } from 'node:timers/promises';
import { messageOf } from '@shuttles/core/internal';
import type { MapOptions, RideTableOptions } from '@shuttles/formats';
import { readRecord } from '@shuttles/formats/internal';
import type { Summary } from '@shuttles/replay';
import { tariffOf } from '../prepare/settings.js';
import { recordRun, type RecordOptions } from '../record/record-run.js';
import { checkDestination } from '../record/run-folder.js';
import { decode } from '../scenario/origin.js';
import { demandDefaults, Pricing } from '../scenario/scenario-keys.js';
import { stepsOfRecording } from './recording-steps.js';

export interface ImportOptions extends RecordOptions {
  /**
   * The map that the trips were made on; by default, the nodes.csv and edges.csv beside them. A table needs none, and
   * `crs` is also that of its columns of x and y.
   */
  readonly network?:
    ({ readonly file?: string | undefined } & Pick<MapOptions, 'oneWay' | 'crs' | 'turns' | 'vehicle'>) | undefined;
  /** As in a scenario. The currency is by default the record's own. */
  readonly tariff?: { readonly costPerKm?: number | undefined; readonly currency?: string | undefined } | undefined;
  /** How to read a table of rides. A folder of results needs none of it. */
  readonly table?: Partial<RideTableOptions> | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Makes a run of trips recorded elsewhere: an operator's table of rides, or a simulator's folder of results. */
export async function importRun(source: string, options: ImportOptions): Promise<Summary> {
  const { network = {}, table = {}, onWarning, onProgress, signal } = options;
  const pricing = decode(Pricing, options.tariff ?? {}, { lines: [], flags: [] });
  checkDestination(options);

  async function pause(readShare: number): Promise<void> {
    onProgress?.({ events: 0, time: 0, tripsEnded: 0, readShare });
    await setImmediate();
    if (!signal?.aborted) return;
    const message = `stopped while reading ${source}: ${messageOf(signal.reason)}\nNothing was recorded.`;
    throw Object.assign(new Error(message, { cause: signal.reason }), { name: 'AbortError' });
  }

  const currency = options.tariff?.currency && pricing.currency;
  const recording = await readRecord(source, { network, table, maxSnap: demandDefaults.maxSnap, currency, pause });
  for (const warning of recording.warnings) onWarning?.(warning);

  const tariff = tariffOf({ ...pricing, currency: recording.currency ?? pricing.currency });
  const inputs = { network: { oneWay: network.oneWay ?? 'respect' }, import: recording.inputs };
  return recordRun(recording.map, stepsOfRecording(recording, tariff, inputs), {
    ...options,
    onProgress: (progress) => onProgress?.({ ...progress, trips: recording.rowCount }),
  });
}
