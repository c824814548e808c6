import type { FactOf } from './events/event.js';
import type { Leg } from './events/shuttle-facts.js';
import { toMinorUnit } from './money.js';
import type { Tariff } from './settings.js';
import type { Rider } from './state/shuttle.js';
import { micros, type Metres, type Micros } from './units.js';

type Stretch = Pick<Leg, 'from' | 'to' | 'metres' | 'seconds'>;
type Settlement = Pick<FactOf<'PassengerAlighted'>, 'fareMicros' | 'creditMicros' | 'roundingMicros' | 'chargedMicros'>;

/** Millimetres times the price of a kilometre are millionths of the currency. */
export const costOf = (length: Metres, tariff: Tariff): Micros => micros(Math.round(length * 1000) * tariff.costPerKm);

/**
 * Algorithm 12, add_leg: prices a stretch and splits it equally among the seats taken.
 * `aboard` is in boarding order, since the earliest seats take the odd millionths.
 */
export function priceLeg(stretch: Stretch, aboard: readonly Pick<Rider, 'id' | 'party'>[], tariff: Tariff): Leg {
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
