import type { Leg } from '@shuttles/core';
import { mismatch } from './verification.js';

// A second statement of the fare rules. It must not call core's pricing, or it would check nothing.

/** Metres as millimetres, or seconds as milliseconds: whole numbers, which add up and compare exactly. */
export const thousandths = (value: number): number => Math.round(value * 1000);

/** A millimetre is a millionth of a kilometre, so the result is in millionths of the currency. */
export const priceOf = (millimetres: number, costPerKm: number): number => Math.round(millimetres * costPerKm);

/** Deals a cost out to the seats in boarding order, like cards, and gives what each party then holds. */
function dealOut(cost: number, parties: readonly { readonly party: number }[]): number[] {
  let seats = 0;
  for (const { party } of parties) seats += party;
  const lastRound = cost % seats;
  const fullRounds = (cost - lastRound) / seats;
  let firstSeat = 0;
  return parties.map(({ party }) => {
    const dealtAgain = Math.max(0, Math.min(firstSeat + party, lastRound) - firstSeat);
    firstSeat += party;
    return party * fullRounds + dealtAgain;
  });
}

/** To the nearest multiple of `unit`, halves up. */
export function nearestMultiple(amount: number, unit: number): number {
  const over = amount % unit;
  return amount - over + (2 * over >= unit ? unit : 0);
}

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

export function checkRiders(leg: Leg, aboard: readonly { readonly id: string }[]): void {
  if (leg.riders.length === aboard.length && aboard.every(({ id }, at) => id === leg.riders[at])) return;
  const ids = aboard.map(({ id }) => id);
  throw mismatch('invariant', "the list of the leg's riders", leg.riders, ids);
}

/** Prices a leg afresh from its length, and shares it among these riders. */
export function checkPrice(leg: Leg, riders: readonly { readonly party: number }[], costPerKm: number): void {
  const cost = riders.length === 0 ? 0 : priceOf(thousandths(leg.metres), costPerKm);
  if (leg.costMicros !== cost) throw mismatch('fare', "the leg's cost in millionths", leg.costMicros, cost);
  const shares = dealOut(cost, riders);
  if (!sameItems(leg.sharesMicros, shares))
    throw mismatch('fare', "the split of the leg's cost", leg.sharesMicros, shares);
}
