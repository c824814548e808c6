import { defaultSettings, isUnroutable, type RoadMap, type WantedTrip } from '@shuttles/core';
import { choosesMeetingPoints, grouped, groupedCount, isOffShift } from '@shuttles/core/internal';
import type { Demand } from '@shuttles/formats';
import { readFleet, readStops } from '@shuttles/formats/internal';
import type { Kerbs } from '@shuttles/roads/internal';
import type { ListedShuttle, Simulation } from '@shuttles/sim';
import type { Scenario } from '../scenario/load-scenario.js';

/** What a scenario's files say of its shuttles and stops. */
export interface ServiceFiles {
  readonly fleet: readonly ListedShuttle[] | undefined;
  readonly stops: RoadMap['stops'];
  readonly warnings: readonly string[];
}

export async function loadService(scenario: Scenario, { calendar }: Demand, kerbs: Kerbs): Promise<ServiceFiles> {
  const { file, size, seats, wheelchairs } = scenario.fleet;
  const { demand } = scenario;
  const fleet = file === undefined ? file : await readFleet(file, kerbs, { ...demand, seats, wheelchairs, calendar });
  const stops = scenario.stops && (await readStops(scenario.stops.file, kerbs, demand.maxSnap));
  const warnings = [...(fleet?.warnings ?? []), ...(stops?.warnings ?? [])];
  if (fleet !== undefined && size !== defaultSettings.fleet.size && size !== fleet.shuttles.length)
    warnings.push(
      `fleet.size has no effect: the fleet is the ${groupedCount(fleet.shuttles.length, 'shuttle')} of ${file}.`,
    );
  return { fleet: fleet?.shuttles, stops: stops?.stops, warnings };
}

/** Settings that are allowed, and probably not what was meant. */
export function serviceWarnings({ settings, policy, fleet, finder, demand }: Simulation): string[] {
  const trips = demand.filter((row): row is WantedTrip => !isUnroutable(row));
  const share = (some: readonly WantedTrip[]): string =>
    `${grouped(some.length)} of ${groupedCount(trips.length, 'passenger')}`;
  const warnings: string[] = [];

  const mayWalk = Boolean(settings.policy.maxWalk) || trips.some(({ maxWalk }) => maxWalk);
  if (finder.hasStops && !mayWalk)
    warnings.push('policy.maxWalk is 0, so only those who begin and end at a stop can ride.');
  if (mayWalk && !finder.hasStops && !choosesMeetingPoints(settings))
    warnings.push(
      `Only the policy fair offers meeting points, so under ${policy.name} the limit on walking has no effect.`,
    );
  if (settings.fleet.idle === 'rebalance' && !policy.offer)
    warnings.push(
      `Shuttles rebalance by the hails that they hear, and under ${policy.name} nobody hails, so they park.`,
    );

  const places = (fleet ?? [settings.fleet]).reduce((most, { wheelchairs = 0 }) => Math.max(most, wheelchairs), 0);
  const placeless = trips.filter(({ wheelchairs = 0 }) => wheelchairs > places);
  if (placeless.length > 0)
    warnings.push(
      `No shuttle has enough wheelchair places for ${share(placeless)}. Give them in fleet.wheelchairs or fleet.file.`,
    );

  const unmet = trips.filter(({ appears, givesUp }) =>
    fleet?.every((one) => isOffShift(one, appears) && isOffShift(one, givesUp)),
  );
  if (unmet.length > 0) warnings.push(`No shuttle is on shift for ${share(unmet)}.`);
  return warnings;
}
