import { costOf, settleFare } from '../fares.js';
import { readyAfter } from '../plan/timetable.js';
import { isAt } from '../roads.js';
import { riderOf } from '../state/shuttle.js';
import { seconds, type PassengerId, type Seconds } from '../units.js';
import type { Decision } from './decision.js';

const dwellEnds = ({ now, shuttle, settings }: Decision): Seconds =>
  readyAfter(now, shuttle.readyAt, settings.fleet.dwell);

export function board(decision: Decision, passenger: PassengerId): void {
  const { shuttle, roads, settings } = decision;
  const { party, walkMetres } = riderOf(shuttle, passenger);
  const destination = shuttle.stops.find((stop) => stop.alighting.includes(passenger))?.node ?? shuttle.node;
  const directMetres = roads.metres(shuttle.node, destination);
  decision.record({
    type: 'PassengerBoarded',
    shuttle: shuttle.id,
    passenger,
    party,
    node: shuttle.node,
    walkMetres,
    directMetres,
    soloMicros: costOf(directMetres, settings.tariff),
    readyAt: dwellEnds(decision),
  });
}

function alight(decision: Decision, passenger: PassengerId): void {
  const { shuttle, now, settings } = decision;
  const rider = riderOf(shuttle, passenger);
  decision.record({
    type: 'PassengerAlighted',
    shuttle: shuttle.id,
    passenger,
    node: shuttle.node,
    rideMetres: rider.riddenMetres,
    lateSeconds: seconds(Math.max(0, now - (rider.arriveBy ?? now))),
    ...settleFare(rider, settings.tariff),
    recordedMicros: null,
  });
}

/** Serves the next planned stop, for as long as the shuttle stands at it and its time has come. */
export function serveStops(decision: Decision): void {
  const { shuttle, roads, now } = decision;
  while (shuttle.drive === null) {
    const stop = shuttle.stops[0];
    if (!stop?.leg || !isAt(roads, stop, shuttle) || (stop.notBefore ?? now) > now) return;
    decision.record({
      type: 'LegCompleted',
      shuttle: shuttle.id,
      leg: stop.id,
      ...stop.leg,
      // The plan has it at the map's own speeds.
      seconds: shuttle.sinceStop.seconds,
      readyAt: dwellEnds(decision),
    });
    for (const passenger of stop.alighting) alight(decision, passenger);
    for (const passenger of stop.boarding) board(decision, passenger);
  }
}
