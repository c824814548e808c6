import { nextPosition, type Position } from '../plan/situation.js';
import { isHeadingFor } from '../plan/timetable.js';
import { isAt, metresBetween, pathBetween, secondsBetween, towards, viaOf } from '../roads.js';
import { arrivalAfter } from '../speeds.js';
import type { HeardHail } from '../state/run-state.js';
import type { Decision } from './decision.js';
import { nextMove, withinShift, type Move } from './idling.js';
import { betterPlace } from './rebalancing.js';

function shortenDrive(decision: Decision, position: Position): void {
  const { node: to, edgeCount, metres, time: arrives } = position;
  const { id, drive } = decision.shuttle;
  if (drive === null || edgeCount >= drive.edges.length) return;
  decision.record({ type: 'DriveShortened', shuttle: id, to, edgeCount, metres, arrives, ...viaOf(position) });
}

/** Algorithm 8, Change_Path: if the next stop is not where it is heading, the shuttle turns at the first node it can. */
export function turnTowardsNextStop(decision: Decision): void {
  const [next] = decision.shuttle.stops;
  if (next === undefined || !isHeadingFor(decision, next)) shortenDrive(decision, decision.position);
}

/** Ends the drive at the first node after now. */
export function halt(decision: Decision): void {
  const { shuttle, position, now, roads } = decision;
  if (shuttle.drive === null) return;
  shortenDrive(decision, position.time > now ? position : nextPosition(position, shuttle.drive, roads));
}

export function arriveIfThere(decision: Decision): void {
  const { id, drive } = decision.shuttle;
  if (drive === null || drive.arrives > decision.now) return;
  decision.record({ type: 'ShuttleArrived', shuttle: id, node: drive.to, metres: drive.metres });
}

function moveNow(decision: Decision, closing: boolean, heard: readonly HeardHail[] | undefined): Move | null {
  const { shuttle, now } = decision;
  const isFree = heard !== undefined && !closing && shuttle.stops.length === 0 && shuttle.readyAt <= now;
  const better = isFree ? betterPlace(decision, heard) : undefined;
  if (better === undefined) return nextMove(decision, shuttle, now, closing);
  return withinShift(decision, shuttle, now, { purpose: 'rebalance', at: now, ...better });
}

export function departIfReady(decision: Decision, closing: boolean, heard?: readonly HeardHail[]): void {
  const { shuttle, roads, now } = decision;
  const move = shuttle.drive === null ? moveNow(decision, closing, heard) : null;
  if (move === null || move.at > now) return;
  const to = shuttle.stops[0] ?? towards(roads, shuttle, move.to);
  if (isAt(roads, shuttle, to)) return;
  decision.record({
    type: 'ShuttleDeparted',
    shuttle: shuttle.id,
    purpose: move.purpose,
    from: shuttle.node,
    to: to.node,
    metres: metresBetween(roads, shuttle, to),
    arrives: arrivalAfter(roads, now, secondsBetween(roads, shuttle, to)),
    edges: pathBetween(roads, shuttle, to),
    ...viaOf(to),
    ...(move.figures && { figures: move.figures }),
  });
}
