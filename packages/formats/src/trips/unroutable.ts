import { isUnroutable, type DemandRow } from '@shuttles/core';
import { grouped } from '@shuttles/core/internal';

/** Why a row cannot be a trip. */
export interface Obstacle {
  readonly reason: 'off_map' | 'same_place' | 'no_passengers' | 'impossible_times';
  readonly detail: string;
}

export const NOBODY: Obstacle = { reason: 'no_passengers', detail: 'the party has 0 people' };

/** One warning for all the rows that cannot be trips, or none. */
export function unroutableWarnings(file: string, rows: readonly DemandRow[]): string[] {
  const unroutable = rows.filter(isUnroutable);
  const [first] = unroutable;
  if (first === undefined) return [];
  const counts = new Map<string, number>();
  for (const { reason } of unroutable) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  const reasons = [...counts].sort((a, b) => b[1] - a[1]).map(([reason, count]) => `${grouped(count)} ${reason}`);
  return [
    `${file}: ${grouped(unroutable.length)} of ${grouped(rows.length)} rows cannot be trips and are unroutable ` +
      `(${reasons.join(', ')}). The first is passenger ${first.passenger}: ${first.detail}.`,
  ];
}
