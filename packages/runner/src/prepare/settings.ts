import { defaultSettings, seconds, type Settings, type Tariff } from '@shuttles/core';
import { addedValues } from '@shuttles/core/internal/keys';
import {
  demandKeys,
  fleetKeys,
  networkKeys,
  policyKeys,
  type Decisions,
  type ScenarioKeys,
} from '../scenario/scenario-keys.js';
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

export const settingsOf = (
  { seed, fleet, policy, costs }: Decisions,
  chosen: ChosenPolicy,
  tariff: Tariff,
): Settings => ({
  seed,
  fleet: {
    size: fleet.size,
    seats: fleet.seats,
    idle: fleet.idle,
    sightRadius: fleet.sightRadius,
    dwell: seconds(fleet.dwell),
    ...addedValues(fleetKeys, fleet),
  },
  policy: {
    name: chosen.policy.name,
    maxAngle: policy.maxAngle,
    maxDetour: policy.maxDetour,
    firstPathTolerance: policy.firstPathTolerance,
    hailRadius: policy.hailRadius,
    waitWeight: policy.waitWeight,
    sha256: chosen.sha256,
    options: structuredClone(policy.options),
    ...addedValues(policyKeys, policy),
  },
  tariff,
  ...(costs && { costs: { perKm: costs.perKm, perHour: costs.perHour } }),
});

/** What shaped the map and the demand. How their files were named and saved is left out. */
export const inputsOf = ({ network, demand }: ScenarioKeys): Record<string, unknown> => ({
  network: {
    town: network.town ?? null,
    oneWay: network.oneWay,
    speedFactor: network.speedFactor,
    speedByLanes: network.speedByLanes ?? null,
    ...addedValues(networkKeys, network),
  },
  demand: {
    patience: demand.patience,
    maxSnap: demand.maxSnap,
    commuters: demand.commuters
      ? {
          count: demand.commuters.count,
          workplaces: demand.commuters.workplaces ?? null,
          returnTrip: demand.commuters.returnTrip,
        }
      : null,
    ...addedValues(demandKeys, demand),
  },
});
