import { nodeIndex, seconds, shuttleId } from '@shuttles/core';
import { nextStep } from '@shuttles/core/internal';

/** One step that follows `version`, with an event for each name. */
export const stepAfter = (version: number, ...names: string[]) =>
  nextStep(
    { seq: version, step: version },
    seconds(0),
    names.map((name) => ({ type: 'ShuttleAdded', shuttle: shuttleId(name), node: nodeIndex(0), seats: 4 })),
  );

export async function collect<Item>(batches: AsyncIterable<Item[]>) {
  const items: Item[] = [];
  for await (const batch of batches) items.push(...batch);
  return items;
}

export const withoutHashes = (events: object[]) => events.map((event) => ({ ...event, hash: undefined }));
