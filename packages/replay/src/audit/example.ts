import type { Tariff } from '@shuttles/core';
import { flagsOf } from '../projections/flags.js';
import type { Projection } from '../projections/projection.js';
import type { PassengerRecord } from '../projections/records.js';

const LEGS_WANTED = 4;

/** Each term outweighs those after it: shared, unflagged, a handful of legs, a price that fell, a large saving. */
function merit(ride: PassengerRecord, tariff: Tariff): number {
  const charged = ride.chargedMicros ?? 0;
  return (
    (ride.sharedLegs > 0 ? 1000 : 0) +
    (flagsOf(ride, tariff).length === 0 ? 100 : 0) -
    Math.min(9, Math.abs(ride.legs - LEGS_WANTED)) * 4 +
    (charged + tariff.minorUnitMicros < (ride.quoteMicros ?? 0) ? 6 : 0) +
    (ride.soloMicros ? Math.max(0, 1 - charged / ride.soloMicros) : 0)
  );
}

/** The passenger whose receipt best shows how legs are shared; undefined if nobody was delivered. */
export function examplePassenger(projection: Projection): string | undefined {
  let best: { id: string; merit: number } | undefined;
  for (const ride of projection.passengers()) {
    if (ride.status !== 'delivered') continue;
    const candidate = { id: ride.id, merit: merit(ride, projection.settings.tariff) };
    if (best === undefined || candidate.merit > best.merit) best = candidate;
  }
  return best?.id;
}
