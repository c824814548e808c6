import type * as format2 from './events/format-2.js';
import type { Decoded, Seconds } from './units.js';

export type Tariff = Decoded<typeof format2.tariff>;

/** Everything that decisions depend on, with no path in it. */
export type Settings = Decoded<typeof format2.settings>;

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
