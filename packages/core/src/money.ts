import type { Tariff } from './settings.js';

const MICRO_DIGITS = 6;

/** Rounds to the currency's minor unit, halves up. */
export const toMinorUnit = (amountMicros: number, tariff: Pick<Tariff, 'minorUnitMicros'>): number =>
  Math.round(amountMicros / tariff.minorUnitMicros) * tariff.minorUnitMicros;

/** "2.50", in the currency's minor unit; with no tariff, every millionth: "2.499667". */
export function formatMoney(amountMicros: number, tariff?: Pick<Tariff, 'minorUnitMicros'>): string {
  if (tariff === undefined) return (amountMicros / 1e6).toFixed(MICRO_DIGITS);
  let digits = MICRO_DIGITS;
  for (let unit = tariff.minorUnitMicros; digits > 0 && unit % 10 === 0; unit /= 10) digits -= 1;
  return (toMinorUnit(amountMicros, tariff) / 1e6).toFixed(digits);
}
