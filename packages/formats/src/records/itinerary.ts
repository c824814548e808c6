import { formatClock, seconds, type NodeIndex, type Roads, type Seconds, type ShuttleId } from '@shuttles/core';
import { aerialMetres } from '@shuttles/core/internal';
import type { ImpossibleRecord, RecordedDrive, RecordedRide, RecordedStop, RecordedVehicle } from './recording.js';

/** A row of an operator's table. */
export interface Carriage {
  readonly line: number;
  readonly ride: RecordedRide;
  readonly pickup: Seconds;
  readonly dropoff: Seconds;
}

interface Call {
  readonly carriage: Carriage;
  readonly boards: boolean;
  readonly node: NodeIndex;
  readonly time: Seconds;
  /** 1 for the end of a ride that began at the same recorded time. */
  readonly round: number;
}

/** The calls of one stop. */
type Visit = [Call, ...Call[]];

const TOP_KM_PER_HOUR = 200;
/** Records are often kept to the minute. */
const SLACK_SECONDS = 60;

function callsOf(carriage: Carriage): Call[] {
  const { ride, pickup, dropoff } = carriage;
  return [
    { carriage, boards: true, node: ride.origin, time: pickup, round: 0 },
    { carriage, boards: false, node: ride.destination, time: dropoff, round: dropoff === pickup ? 1 : 0 },
  ];
}

/** Of places with the same recorded time, those where someone gets off come first, and then file order decides. */
function visitsOf(carriages: readonly Carriage[]): Visit[] {
  const calls = carriages
    .flatMap(callsOf)
    .sort((a, b) => a.time - b.time || a.round - b.round || Number(a.boards) - Number(b.boards));
  const visits = new Map<string, Visit>();
  for (const call of calls) {
    const key = `${call.time} ${call.round} ${call.node}`;
    const visit = visits.get(key);
    if (visit === undefined) visits.set(key, [call]);
    else visit.push(call);
  }
  return [...visits.values()];
}

function stopOf(visit: Visit): RecordedStop {
  const [{ node, time }] = visit;
  const who = (boards: boolean): RecordedStop['boarding'] =>
    visit.filter((call) => call.boards === boards).map((call) => call.carriage.ride.passenger);
  return { kind: 'stop', node, time, readyAt: time, alighting: who(false), boarding: who(true) };
}

/** With riders, the drive fills the time between the stops; an empty vehicle waits, and leaves just in time. */
function driveBetween(roads: Roads, last: Call, next: Call, empty: boolean): RecordedDrive {
  const [from, to, arrives] = [last.node, next.node, next.time];
  const departs = empty ? seconds(Math.max(last.time, arrives - roads.seconds(from, to))) : last.time;
  return { kind: 'drive', from, to, departs, arrives, metres: roads.metres(from, to), edges: roads.path(from, to) };
}

function leapBetween(roads: Roads, id: ShuttleId, last: Call, next: Call): ImpossibleRecord | undefined {
  const gap = aerialMetres(roads, roads.x(last.node), roads.y(last.node), next.node);
  if (gap <= ((next.time - last.time + SLACK_SECONDS) * TOP_KM_PER_HOUR) / 3.6) return undefined;
  const what = (call: Call): string => `${call.boards ? 'pickup' : 'drop-off'} at ${formatClock(call.time)}`;
  return {
    line: next.carriage.line,
    problem:
      `vehicle ${id} cannot make this ${what(next)}: ` +
      `it is ${(gap / 1000).toFixed(1)} km from its ${what(last)} on line ${last.carriage.line}`,
  };
}

/** One vehicle's stops in order, joined by shortest paths. Stops too far apart for their times go to `impossible`. */
export function itineraryOf(
  id: ShuttleId,
  carriages: readonly [Carriage, ...Carriage[]],
  roads: Roads,
  impossible: ImpossibleRecord[],
): RecordedVehicle {
  const visits = visitsOf(carriages);
  const tasks: (RecordedDrive | RecordedStop)[] = [];
  let last: Call | undefined;
  let aboard = 0;
  for (const visit of visits) {
    const [next] = visit;
    if (last !== undefined && last.node !== next.node) {
      const leap = leapBetween(roads, id, last, next);
      if (leap !== undefined) impossible.push(leap);
      tasks.push(driveBetween(roads, last, next, aboard === 0));
    }
    const stop = stopOf(visit);
    tasks.push(stop);
    aboard += stop.boarding.length - stop.alighting.length;
    last = next;
  }
  return { id, start: visits[0]?.[0].node ?? carriages[0].ride.origin, tasks };
}
