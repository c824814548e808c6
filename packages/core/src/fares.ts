import type { FactOf, Leg } from './events/event.js';
import type { Tariff } from './settings.js';
import type { Rider } from './state/shuttle.js';
import { micros, type Metres, type Micros } from './units.js';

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

type UnpricedLeg = Pick<Leg, 'from' | 'to' | 'metres' | 'seconds'>;
type Settlement = Pick<FactOf<'PassengerAlighted'>, 'fareMicros' | 'creditMicros' | 'roundingMicros' | 'chargedMicros'>;

/** Millimetres times the price of a kilometre are millionths of the currency. */
export const costOf = (length: Metres, tariff: Tariff): Micros => micros(Math.round(length * 1000) * tariff.costPerKm);

/**
 * Algorithm 12, add_leg: prices a stretch and splits it equally among the seats taken.
 * `aboard` is in boarding order, since the earliest seats take the odd millionths.
 */
export function priceLeg(stretch: UnpricedLeg, aboard: readonly Pick<Rider, 'id' | 'party'>[], tariff: Tariff): Leg {
  const seats = aboard.reduce((sum, rider) => sum + rider.party, 0);
  const costMicros = seats === 0 ? micros(0) : costOf(stretch.metres, tariff);
  const perSeat = Math.floor(costMicros / seats);
  let odd = costMicros - perSeat * seats;
  const sharesMicros = aboard.map(({ party }) => {
    const extra = Math.min(party, odd);
    odd -= extra;
    return micros(perSeat * party + extra);
  });
  const { from, to, metres, seconds } = stretch;
  return { from, to, metres, seconds, costMicros, riders: aboard.map((rider) => rider.id), sharesMicros };
}

/** What a rider is charged on alighting: no more than a promised quote, rounded once, halves up. */
export function settleFare(rider: Pick<Rider, 'owedMicros' | 'promises'>, tariff: Tariff): Settlement {
  const fareMicros = rider.owedMicros;
  const due = Math.min(fareMicros, rider.promises?.quoteMicros ?? Infinity);
  const chargedMicros = micros(toMinorUnit(due, tariff));
  return {
    fareMicros,
    creditMicros: micros(fareMicros - due),
    roundingMicros: micros(chargedMicros - due),
    chargedMicros,
  };
}
