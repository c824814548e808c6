import * as t from 'io-ts';
import { Amount, Count, nullable, PositiveCount, Seconds, Sha256 } from './units.js';

const Tariff = t.type({
  costPerKm: Amount,
  currency: t.string,
  /** The currency's minor unit in millionths: 10,000 for a cent. */
  minorUnitMicros: PositiveCount,
});
export type Tariff = t.TypeOf<typeof Tariff>;

/** Everything that decisions depend on, with no path in it. */
export const Settings = t.type({
  seed: Count,
  fleet: t.type({
    size: Count,
    seats: PositiveCount,
    idle: t.keyof({ wander: null, park: null, seek: null }),
    sightRadius: Amount,
    dwell: Seconds,
  }),
  policy: t.type({
    name: t.string,
    maxAngle: Amount,
    maxDetour: Amount,
    firstPathTolerance: Amount,
    hailRadius: Amount,
    waitWeight: Amount,
    /** The hash of a policy's own file; null for a built-in one. */
    sha256: nullable(Sha256),
    /** Settings of a policy from a file. */
    options: t.UnknownRecord,
  }),
  tariff: Tariff,
});
export type Settings = t.TypeOf<typeof Settings>;

export const defaultSettings: Settings = {
  seed: 1,
  fleet: { size: 50, seats: 12, idle: 'wander', sightRadius: 200, dwell: 0 as Seconds },
  policy: {
    name: 'paper',
    maxAngle: 20,
    maxDetour: 1.5,
    firstPathTolerance: 0,
    hailRadius: 3000,
    waitWeight: 6,
    sha256: null,
    options: {},
  },
  tariff: { costPerKm: 1, currency: 'EUR', minorUnitMicros: 10_000 },
};
