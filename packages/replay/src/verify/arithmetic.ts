// A second statement of the fare rules. It must not call core's pricing, or it would check nothing.

/** Metres as millimetres, or seconds as milliseconds: whole numbers, which add up and compare exactly. */
export const thousandths = (value: number): number => Math.round(value * 1000);

/** A millimetre is a millionth of a kilometre, so the result is in millionths of the currency. */
export const priceOf = (millimetres: number, costPerKm: number): number => Math.round(millimetres * costPerKm);

/** Deals a cost out to the seats in boarding order, like cards, and gives what each party then holds. */
export function dealOut(cost: number, parties: readonly { readonly party: number }[]): number[] {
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
