import {
  formatClock,
  metres,
  parseClock,
  passengerId,
  seconds,
  type NodeIndex,
  type Seconds,
  type WantedTrip,
} from '@shuttles/core';
import { satisfying } from '@shuttles/core/internal';
import type { Point } from '@shuttles/roads';
import type { Kerbs } from '@shuttles/roads/internal';
import { isLeft, left, right, type Either } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { unpack } from '../nats/messages.js';

const LONGEST_ID = 128;
const LARGEST_PARTY = 1000;
const LONGEST_WAIT = 7 * 86_400;
export const MOST_REQUEST_BYTES = 16 * 1024;

/** Why a request is turned down. `code` is for programs, `message` for people. */
export interface HailError {
  readonly code:
    'malformed' | 'off_map' | 'same_place' | 'impossible_times' | 'id_taken' | 'closed' | 'busy' | 'unknown';
  readonly message: string;
}

const isWithin = (value: unknown, least: number, most: number): value is number =>
  typeof value === 'number' && value >= least && value <= most;

type HailPlace = string | { readonly lon: number; readonly lat: number };
const HailPlace = satisfying<HailPlace>(
  'a node id as text, or { "lon": …, "lat": … } in degrees',
  (value) =>
    typeof value === 'string' ||
    (t.UnknownRecord.is(value) && isWithin(value['lon'], -180, 180) && isWithin(value['lat'], -90, 90)),
);

const Time = satisfying<number | string>(
  'seconds since midnight, or a time such as "08:30"',
  (value) => isWithin(value, 0, 1e12) || (typeof value === 'string' && parseClock(value) !== undefined),
);

const required = {
  id: satisfying<string>(
    `text of 1 to ${LONGEST_ID} characters`,
    (value) => typeof value === 'string' && isWithin(value.length, 1, LONGEST_ID) && !/\p{Surrogate}/u.test(value),
  ),
  origin: HailPlace,
  destination: HailPlace,
};
const optional = {
  partySize: satisfying<number>(
    `a whole number from 1 to ${LARGEST_PARTY}`,
    (value) => Number.isInteger(value) && isWithin(value, 1, LARGEST_PARTY),
  ),
  time: Time,
  arriveBy: Time,
  patience: satisfying<number>(`seconds, from 1 to ${LONGEST_WAIT}`, (value) => isWithin(value, 1, LONGEST_WAIT)),
};
const HailRequest = t.intersection([t.type(required), t.partial(optional)], 'a JSON object');
export type HailRequest = t.TypeOf<typeof HailRequest>;

const knownKeys = Object.keys({ ...required, ...optional });

const malformed = (message: string): Either<HailError, never> => left({ code: 'malformed', message });

export function readHail(bytes: Uint8Array): Either<HailError, HailRequest> {
  const object = unpack(satisfying<object>('a JSON object', t.UnknownRecord.is), bytes, MOST_REQUEST_BYTES);
  if (isLeft(object)) return malformed(object.left);
  const unknown = Object.keys(object.right).find((key) => !knownKeys.includes(key));
  if (unknown !== undefined) return malformed(`${JSON.stringify(unknown)} is not one of ${knownKeys.join(', ')}`);
  const hail = unpack(HailRequest, bytes);
  return isLeft(hail) ? malformed(hail.left) : hail;
}

/** What it takes to put a hail on the map. */
export interface HailRules {
  /** Of the run's map, which can no longer be cut. */
  readonly kerbs: Kerbs;
  /** Takes longitude and latitude into the map's plane. Null where the map is not tied to the Earth. */
  readonly plane: ((lon: number, lat: number) => Point) | null;
  readonly maxSnap: number;
  readonly patience: number;
}

type Spot = Point & { readonly node: NodeIndex };

function locate(place: HailPlace, end: string, { kerbs, plane, maxSnap }: HailRules): Either<HailError, Spot> {
  const offMap = (why: string): Either<HailError, never> => left({ code: 'off_map', message: `the ${end} ${why}` });
  if (typeof place === 'string') {
    const named = kerbs.named(place);
    return named === undefined ? offMap('is no node of the map') : right(named);
  }
  if (plane === null) return offMap('must be a node id, since the map does not say where on Earth it lies');
  const { x, y } = plane(place.lon, place.lat);
  const kerb = kerbs.nearestExisting(x, y, maxSnap);
  if (kerb === undefined) return offMap(`is over ${maxSnap} m from any road`);
  return right({ node: kerb.node, x: metres(x), y: metres(y) });
}

export type HailedTrip = Pick<WantedTrip, 'passenger' | 'party' | 'origin' | 'destination' | 'x' | 'y'>;

export function journeyOf(hail: HailRequest, rules: HailRules): Either<HailError, HailedTrip> {
  const [from, to] = [locate(hail.origin, 'origin', rules), locate(hail.destination, 'destination', rules)];
  if (isLeft(from)) return from;
  if (isLeft(to)) return to;
  const { node: origin, x, y } = from.right;
  if (origin === to.right.node) return left({ code: 'same_place', message: 'the trip ends where it starts' });
  return right({
    passenger: passengerId(hail.id),
    party: hail.partySize ?? 1,
    origin,
    destination: to.right.node,
    x,
    y,
  });
}

const secondsIn = (time: number | string | undefined): Seconds | undefined =>
  typeof time === 'number' ? seconds(time) : time === undefined ? undefined : parseClock(time);

export type HailTimes = Omit<WantedTrip, keyof HailedTrip | 'row'>;

/** A time that has just passed is taken as now, since a caller cannot know the clock to the moment. */
export function scheduleOf(hail: HailRequest, now: Seconds, rules: HailRules): Either<HailError, HailTimes> {
  const impossible = (message: string): Either<HailError, never> =>
    left({ code: 'impossible_times', message: `${message}; it is now ${formatClock(now)}` });
  const wanted = secondsIn(hail.time) ?? now;
  const appears = seconds(Math.max(wanted, now));
  const givesUp = seconds(wanted + (hail.patience ?? rules.patience));
  const arriveBy = secondsIn(hail.arriveBy) ?? null;
  if (givesUp < now) return impossible('"time" is so long ago that they have given up');
  if (appears > now + LONGEST_WAIT) return impossible('"time" is more than a week ahead');
  if (arriveBy !== null && arriveBy < appears) return impossible('"arriveBy" is before the trip can start');
  return right({ appears, givesUp, arriveBy, bookedAt: appears > now ? now : null, cancelsAt: null });
}
