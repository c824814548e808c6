import { defaultSettings, seconds, type Settings, type Tariff } from '@shuttles/core';
import type { Decisions, ScenarioKeys } from '../scenario/scenario-keys.js';
import type { ChosenPolicy } from './policy.js';

// Every object here is built key by key, since its order is part of the log's bytes.

function minorUnitMicros(currency: string): number {
  // Intl takes longer to start than a small run takes.
  if (currency === defaultSettings.tariff.currency) return defaultSettings.tariff.minorUnitMicros;
  const format = new Intl.NumberFormat('en', { style: 'currency', currency });
  return 10 ** (6 - (format.resolvedOptions().maximumFractionDigits ?? 2));
}

export const tariffOf = ({ costPerKm, currency }: ScenarioKeys['tariff']): Tariff => ({
  costPerKm,
  currency,
  minorUnitMicros: minorUnitMicros(currency),
});

export const settingsOf = ({ seed, fleet, policy }: Decisions, chosen: ChosenPolicy, tariff: Tariff): Settings => ({
  seed,
  fleet: {
    size: fleet.size,
    seats: fleet.seats,
    idle: fleet.idle,
    sightRadius: fleet.sightRadius,
    dwell: seconds(fleet.dwell),
  },
  policy: {
    name: chosen.policy.name,
    maxAngle: policy.maxAngle,
    maxDetour: policy.maxDetour,
    firstPathTolerance: policy.firstPathTolerance,
    hailRadius: policy.hailRadius,
    waitWeight: policy.waitWeight,
    sha256: chosen.sha256,
    options: policy.options,
  },
  tariff,
});

/** What shaped the map and the demand. How their files were named and saved is left out. */
export const inputsOf = ({
  network,
  demand: { patience, maxSnap, commuters },
}: ScenarioKeys): Record<string, unknown> => ({
  network: {
    town: network.town ?? null,
    oneWay: network.oneWay,
    speedFactor: network.speedFactor,
    speedByLanes: network.speedByLanes ?? null,
  },
  demand: {
    patience,
    maxSnap,
    commuters: commuters
      ? { count: commuters.count, workplaces: commuters.workplaces ?? null, returnTrip: commuters.returnTrip }
      : null,
  },
});
