import { formatClock, type Passenger, type Shuttle } from '@shuttles/core';
import type { Narrated } from './describe-event.js';
import { words } from './phrases.js';

/** What a shuttle is doing at a time: "driving to node 17, due 07:15:20". */
export function describeShuttle({ drive, node, readyAt }: Shuttle, time: number, run: Narrated): string {
  if (drive === null) {
    return `at node ${run.nodeName(node)}${readyAt > time ? ` until ${formatClock(readyAt)}` : ''}`;
  }
  const verb = { plan: 'driving', recorded: 'driving', wander: 'wandering', seek: 'seeking passengers, driving' };
  return `${verb[drive.purpose]} to node ${run.nodeName(drive.to)}, due ${formatClock(drive.arrives)}`;
}

/** How a trip under way stands: "waiting since 07:02:10, booked on shuttle 3". */
export function describePassenger({ status, shuttle, request, lastRefusal }: Passenger): string {
  if (status === 'riding') return `riding in shuttle ${shuttle}`;
  const standing = `${status === 'expected' ? 'expected at' : 'waiting since'} ${formatClock(request.appears)}`;
  if (shuttle !== null) return `${standing}, booked on shuttle ${shuttle}`;
  return lastRefusal === null ? standing : `${standing}, last refusal: ${words(lastRefusal)}`;
}
