import { nextPosition, type Position } from '../plan/situation.js';
import { seconds } from '../units.js';
import type { Decision } from './decision.js';
import { nextMove } from './idling.js';

function shortenDrive(decision: Decision, { node, edgeCount, metres, time }: Position): void {
  const { id, drive } = decision.shuttle;
  if (drive === null || edgeCount >= drive.edges.length) return;
  decision.record({ type: 'DriveShortened', shuttle: id, to: node, edgeCount, metres, arrives: time });
}

/** Algorithm 8, Change_Path: if the next stop is not where it is heading, the shuttle turns at the first node it can. */
export function turnTowardsNextStop(decision: Decision): void {
  const { drive, stops } = decision.shuttle;
  if (drive?.to !== stops[0]?.node) shortenDrive(decision, decision.position);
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

export function departIfReady(decision: Decision, closing: boolean): void {
  const { shuttle, roads, now } = decision;
  const move = shuttle.drive === null ? nextMove(decision, shuttle, closing) : null;
  if (move === null || move.at > now || move.to === shuttle.node) return;
  const from = shuttle.node;
  const { purpose, to } = move;
  decision.record({
    type: 'ShuttleDeparted',
    shuttle: shuttle.id,
    purpose,
    from,
    to,
    metres: roads.metres(from, to),
    arrives: seconds(now + roads.seconds(from, to)),
    edges: roads.path(from, to),
  });
}
