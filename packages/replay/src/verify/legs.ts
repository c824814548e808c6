import type { Leg } from '@shuttles/core';
import { dealOut, priceOf, thousandths } from './arithmetic.js';
import type { Traveller } from './books.js';
import { mismatch } from './fault.js';

const sameItems = (one: readonly unknown[], other: readonly unknown[]): boolean =>
  one.length === other.length && one.every((item, at) => item === other[at]);

export const sameLeg = (one: Leg | null, other: Leg | null): boolean =>
  one === null || other === null
    ? one === other
    : one.from === other.from &&
      one.to === other.to &&
      one.metres === other.metres &&
      one.seconds === other.seconds &&
      one.costMicros === other.costMicros &&
      sameItems(one.riders, other.riders) &&
      sameItems(one.sharesMicros, other.sharesMicros);

export function checkRiders(leg: Leg, aboard: readonly Traveller[]): void {
  if (leg.riders.length === aboard.length && aboard.every(({ id }, at) => id === leg.riders[at])) return;
  const ids = aboard.map(({ id }) => id);
  throw mismatch('invariant', "the list of the leg's riders", leg.riders, ids);
}

/** Prices a leg afresh from its length, and shares it among these riders. */
export function checkPrice(leg: Leg, riders: readonly Traveller[], costPerKm: number): void {
  const cost = riders.length === 0 ? 0 : priceOf(thousandths(leg.metres), costPerKm);
  if (leg.costMicros !== cost) throw mismatch('fare', "the leg's cost in millionths", leg.costMicros, cost);
  const shares = dealOut(cost, riders);
  if (!sameItems(leg.sharesMicros, shares))
    throw mismatch('fare', "the split of the leg's cost", leg.sharesMicros, shares);
}
