import { InputError } from '@shuttles/core';

export interface MapOptions {
  /** `ignore` makes every road two-way, except roundabouts. */
  readonly oneWay?: 'respect' | 'ignore' | undefined;
  /** Whose rules apply, for access, contraflow and exemptions from turn restrictions. By default, a car's. */
  readonly vehicle?: 'car' | 'taxi' | 'bus' | undefined;
  /** With `ignore`, no turn is forbidden, and routes may pass through stop-only nodes. */
  readonly turns?: 'respect' | 'ignore' | undefined;
  /** Multiplies every speed. */
  readonly speedFactor?: number | undefined;
  /** km/h for 1, 2, … lanes, in place of the file's speeds. The last also serves wider roads. */
  readonly speedByLanes?: readonly number[] | undefined;
  /** The file's coordinate system, in place of what it says: `EPSG:…`, a PROJ string, WKT, or `metres`. */
  readonly crs?: string | undefined;
}

const isPositive = (value: number): boolean => value > 0 && value < Infinity;

export function checkMapOptions({ vehicle, speedFactor, speedByLanes }: MapOptions): void {
  if (vehicle !== undefined && !['car', 'taxi', 'bus'].includes(vehicle)) {
    throw new InputError({
      place: 'network.vehicle',
      problem: `${vehicle} is not known.`,
      remedy: 'Give car, taxi or bus.',
    });
  }
  if (speedFactor !== undefined && !isPositive(speedFactor)) {
    throw new InputError({
      place: 'network.speedFactor',
      problem: `${speedFactor} is not a number above 0.`,
      remedy: 'Give 1 for the speeds as they are, or 0.5 for half of them.',
    });
  }
  if (speedByLanes !== undefined && (speedByLanes.length === 0 || !speedByLanes.every(isPositive))) {
    throw new InputError({
      place: 'network.speedByLanes',
      problem: `[${speedByLanes.join(', ')}] is not a list of speeds above 0.`,
      remedy: 'Give km/h for one lane, two lanes and so on, such as 30, 50, 70.',
    });
  }
}
