import type * as format2 from './events/format-2.js';
import type { Decoded, Seconds } from './units.js';

export type Tariff = Decoded<typeof format2.tariff>;

/** How routes are chosen and timed. */
export type NetworkSettings = Decoded<typeof format2.network>;

/** Everything that decisions depend on, with no path in it. */
export type Settings = Decoded<typeof format2.settings>;

/** Frozen, and each read of a part gives a new copy. So `{ ...defaultSettings }` is wholly the caller's to change. */
export const defaultSettings: Settings = Object.freeze({
  seed: 1,
  get fleet(): Settings['fleet'] {
    return { size: 50, seats: 12, idle: 'wander', sightRadius: 200, dwell: 0 as Seconds };
  },
  get policy(): Settings['policy'] {
    return {
      name: 'paper',
      maxAngle: 20,
      maxDetour: 1.5,
      firstPathTolerance: 0,
      hailRadius: 3000,
      waitWeight: 6,
      sha256: null,
      options: {},
    };
  },
  get tariff(): Tariff {
    return { costPerKm: 1, currency: 'EUR', minorUnitMicros: 10_000 };
  },
});
