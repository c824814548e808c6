import type { Passenger, Shuttle } from '@shuttles/core';
import { formatTime } from '@shuttles/core/internal';
import type { ValuePath } from '../time-travel/value-path.js';
import { moneyIn, placeIn, type Narrated } from './describe-event.js';
import { words } from './phrases.js';

/** What a shuttle is doing at a time: "driving to node 17, due 07:15:20". */
export function describeShuttle({ drive, node, readyAt }: Shuttle, time: number, run: Narrated): string {
  if (drive === null) {
    return `at ${placeIn(run, node)}${readyAt > time ? ` until ${formatTime(readyAt, run.started.calendar, time)}` : ''}`;
  }
  const verb = {
    plan: 'driving',
    recorded: 'driving',
    wander: 'wandering',
    seek: 'seeking passengers, driving',
    rebalance: 'rebalancing',
    depot: 'heading for its depot',
  };
  return `${verb[drive.purpose]} to ${placeIn(run, drive.to)}, due ${formatTime(drive.arrives, run.started.calendar, time)}`;
}

/** How a trip under way stands: "waiting since 07:02:10, booked on shuttle 3". */
export function describePassenger(
  { status, shuttle, request, lastRefusal }: Passenger,
  time: number,
  run: Narrated,
): string {
  if (status === 'riding') return shuttle === null ? 'riding' : `riding in shuttle ${shuttle}`;
  const standing = `${status === 'expected' ? 'expected at' : 'waiting since'} ${formatTime(request.appears, run.started.calendar, time)}`;
  if (shuttle !== null) return `${standing}, booked on shuttle ${shuttle}`;
  return lastRefusal === null ? standing : `${standing}, last refusal: ${words(lastRefusal)}`;
}

const NODE_FIELDS = new Set(['node', 'from', 'to', 'origin', 'destination', 'stopsMade', 'demandMet']);
const TIME_FIELD = /At$|^(time|departs|arrives|appears|givesUp|arriveBy|notBefore|pickupBefore)$/;

function meaningOf(field: string, value: number, run: Narrated): string | undefined {
  if (field.endsWith('Micros')) return moneyIn(run, value);
  if (NODE_FIELDS.has(field)) return placeIn(run, value);
  return TIME_FIELD.test(field) ? formatTime(value, run.started.calendar) : undefined;
}

/** A value of the state as JSON on one line. Money, a node or a time is also given as people know it. */
export function describeValue(path: ValuePath, value: unknown, run: Narrated): string {
  if (value === undefined) return 'nothing';
  const field = String(path.findLast((key) => !/^\d+$/.test(String(key))));
  const meaning = typeof value === 'number' ? meaningOf(field, value, run) : undefined;
  return meaning === undefined ? JSON.stringify(value) : `${JSON.stringify(value)} (${meaning})`;
}
