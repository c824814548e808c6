import type { RunEvent, ShuttleId } from '@shuttles/core';
import { isLeft } from 'fp-ts/lib/Either.js';
import { inBatches, type Store } from '../streams/store.js';
import { shuttleLog, type Lease, type StreamLog } from '../streams/stream-log.js';

/** Follows the run, and knows how long each shuttle's own stream must be. */
export class ShuttleVersions {
  private readonly versions = new Map<ShuttleId, number>();
  private deciding: { shuttle: ShuttleId; step: number } | null = null;

  of(shuttle: ShuttleId): number {
    return this.versions.get(shuttle) ?? 0;
  }

  /** Returns the shuttle whose stream holds the event: the one it names, or the one whose decision it follows. */
  count(event: RunEvent): ShuttleId | null {
    if ('shuttle' in event) this.deciding = { shuttle: event.shuttle, step: event.step };
    if (this.deciding?.step !== event.step) return null;
    const { shuttle } = this.deciding;
    this.versions.set(shuttle, this.of(shuttle) + 1);
    return shuttle;
  }
}

export const superseded = (): Error =>
  new Error('another `shuttles live` has taken this run over, so this one has stopped. Nothing is lost.');

export async function appendOrStop(log: StreamLog, events: readonly RunEvent[]): Promise<void> {
  const [first] = events;
  if (first && isLeft(await log.append(first.seq - 1, events))) throw superseded();
}

export async function claimOrStop(log: StreamLog, lease: Lease): Promise<number> {
  const version = await log.claim(lease);
  if (version === null) throw superseded();
  return version;
}

export interface MergedRun {
  readonly fleet: readonly ShuttleId[];
  readonly versions: ShuttleVersions;
  events(): AsyncIterable<RunEvent[]>;
}

type ShortStreams = Map<ShuttleId, { readonly log: StreamLog; readonly stored: number }>;

async function refill(short: ShortStreams, run: MergedRun): Promise<void> {
  const versions = new ShuttleVersions();
  for await (const events of run.events()) {
    const missing = new Map<StreamLog, RunEvent[]>();
    for (const event of events) {
      const shuttle = versions.count(event);
      const stream = shuttle === null ? undefined : short.get(shuttle);
      if (shuttle === null || stream === undefined || versions.of(shuttle) <= stream.stored) continue;
      missing.set(stream.log, [...(missing.get(stream.log) ?? []), { ...event, seq: versions.of(shuttle) }]);
    }
    await inBatches([...missing], ([log, own]) => appendOrStop(log, own));
  }
}

/**
 * Claims every shuttle's stream, after which no order of an earlier term can take effect.
 * Gives each what it lacks of the run, and returns what they hold that the run lacks.
 */
export async function syncShuttleStreams(store: Store, lease: Lease, run: MergedRun): Promise<RunEvent[]> {
  const short: ShortStreams = new Map();
  const unmerged: RunEvent[] = [];
  await inBatches(run.fleet, async (shuttle) => {
    const log = shuttleLog(store, shuttle);
    const [stored, merged] = [await claimOrStop(log, lease), run.versions.of(shuttle)];
    if (stored < merged) short.set(shuttle, { log, stored });
    if (stored > merged) for await (const events of log.read(merged)) unmerged.push(...events);
  });
  if (short.size > 0) await refill(short, run);
  return unmerged;
}
