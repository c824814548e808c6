import type { FactOf, ShuttleFact } from '../events/event.js';
import { metres, micros, seconds, type PassengerId, type Seconds } from '../units.js';
import {
  ImpossibleEvent,
  riderOf,
  serviceOf,
  stopOf,
  type Drive,
  type Rider,
  type Shuttle,
  type Stop,
} from './shuttle.js';

const PLACES_REMEMBERED = 8;

export const newShuttle = (fact: FactOf<'ShuttleAdded'>, time: Seconds): Shuttle => ({
  id: fact.shuttle,
  seats: fact.seats,
  node: fact.node,
  arrivedAt: time,
  readyAt: time,
  lookedAt: null,
  drive: null,
  sinceStop: { node: fact.node, metres: metres(0), seconds: seconds(0) },
  stops: [],
  riders: [],
  trip: null,
  demandMet: [],
  nextStopId: 1,
  drives: 0,
  ...serviceOf(fact),
});

type Joining = Pick<FactOf<'OriginInserted'>, 'passenger' | 'party' | 'walkMetres' | 'wheelchairs'>;

export const newRider = ({ passenger, party, walkMetres, wheelchairs }: Joining, arriveBy: Seconds | null): Rider => ({
  id: passenger,
  party,
  arriveBy,
  walkMetres,
  boardedAt: null,
  promises: null,
  fareMicros: null,
  owedMicros: micros(0),
  riddenMetres: metres(0),
  ...(wheelchairs !== undefined && { wheelchairs }),
});

function driveOf(shuttle: Shuttle): Drive {
  if (shuttle.drive === null) throw new ImpossibleEvent(`shuttle ${shuttle.id} is not driving`);
  return shuttle.drive;
}

type Insertion = Pick<FactOf<'DestinationInserted'>, 'index' | 'node' | 'via'>;

function addStop(shuttle: Shuttle, id: number, { index, node, via }: Insertion, notBefore: Seconds | null): Stop {
  if (index >= shuttle.stops.length && shuttle.trip !== null) shuttle.trip.turnedAway = [];
  shuttle.stops.splice(index, 0, { id, node, notBefore, alighting: [], boarding: [], leg: null, ...(via && { via }) });
  shuttle.nextStopId = id + 1;
  return stopOf(shuttle, id);
}

function removeRider(shuttle: Shuttle, id: PassengerId): void {
  shuttle.riders.splice(shuttle.riders.indexOf(riderOf(shuttle, id)), 1);
  if (!shuttle.riders.some((rider) => rider.boardedAt !== null)) shuttle.trip = null;
}

function arrive(shuttle: Shuttle, fact: FactOf<'ShuttleArrived'>, time: Seconds): void {
  const { departs, via } = driveOf(shuttle);
  if (via ?? shuttle.via) shuttle.via = via ?? [];
  shuttle.sinceStop.metres = metres(shuttle.sinceStop.metres + fact.metres);
  shuttle.sinceStop.seconds = seconds(shuttle.sinceStop.seconds + time - departs);
  shuttle.node = fact.node;
  shuttle.arrivedAt = time;
  shuttle.drive = null;
}

function insertOrigin(shuttle: Shuttle, fact: FactOf<'OriginInserted'>): void {
  shuttle.riders.push(newRider(fact, fact.arriveBy));
  if (shuttle.demandMet.push(fact.node) > PLACES_REMEMBERED) shuttle.demandMet.shift();
  if (fact.stop === null) return;
  const stop = fact.newStop ? addStop(shuttle, fact.stop, fact, fact.notBefore) : stopOf(shuttle, fact.stop);
  stop.boarding.push(fact.passenger);
}

function completeLeg(shuttle: Shuttle, fact: FactOf<'LegCompleted'>): void {
  if (shuttle.stops[0]?.id === fact.leg) shuttle.stops.shift();
  fact.riders.forEach((id, index) => {
    const rider = riderOf(shuttle, id);
    rider.owedMicros = micros(rider.owedMicros + (fact.sharesMicros[index] ?? 0));
    rider.riddenMetres = metres(rider.riddenMetres + fact.metres);
  });
  shuttle.sinceStop = { node: fact.to, metres: metres(0), seconds: seconds(0) };
  shuttle.readyAt = fact.readyAt;
  if (shuttle.trip !== null && !shuttle.trip.stopsMade.includes(fact.to)) shuttle.trip.stopsMade.push(fact.to);
}

function board(shuttle: Shuttle, fact: FactOf<'PassengerBoarded'>, time: Seconds): void {
  const booked = shuttle.riders.findIndex((rider) => rider.id === fact.passenger);
  // An imported rider boards with no plan before it.
  const rider = (booked < 0 ? undefined : shuttle.riders.splice(booked, 1)[0]) ?? newRider(fact, null);
  const aboard = shuttle.riders.findLastIndex((other) => other.boardedAt !== null) + 1;
  rider.boardedAt = time;
  shuttle.riders.splice(aboard, 0, rider);
  shuttle.readyAt = fact.readyAt;
  shuttle.trip ??= { origin: fact.node, stopsMade: [fact.node], turnedAway: [] };
}

/** The reducer of one shuttle. It changes `shuttle`, which is an immer draft or a private copy. */
export function applyToShuttle(shuttle: Shuttle, fact: ShuttleFact, time: Seconds): void {
  switch (fact.type) {
    case 'ShuttleAdded':
      throw new ImpossibleEvent(`shuttle ${shuttle.id} is already in the fleet`);
    case 'ShuttleWithdrawn':
      shuttle.withdrawn = true;
      return;
    case 'ShuttleDeparted':
      shuttle.drive = {
        purpose: fact.purpose,
        to: fact.to,
        edges: fact.edges,
        metres: fact.metres,
        departs: time,
        arrives: fact.arrives,
        ...(fact.via && { via: fact.via }),
      };
      shuttle.drives += 1;
      return;
    case 'DriveShortened': {
      const { purpose, edges, departs } = driveOf(shuttle);
      shuttle.drive = {
        purpose,
        to: fact.to,
        edges: edges.slice(0, fact.edgeCount),
        metres: fact.metres,
        departs,
        arrives: fact.arrives,
        ...(fact.via && { via: fact.via }),
      };
      return;
    }
    case 'ShuttleArrived':
      return arrive(shuttle, fact, time);
    case 'PassengerSeen':
      shuttle.lookedAt = time;
      return;
    case 'PassengerRefused':
      if (fact.lasting) shuttle.trip?.turnedAway.push(fact.passenger);
      return;
    case 'MeetingPointsAgreed':
      return;
    case 'OriginInserted':
      return insertOrigin(shuttle, fact);
    case 'DestinationInserted': {
      const stop = fact.newStop ? addStop(shuttle, fact.stop, fact, null) : stopOf(shuttle, fact.stop);
      stop.alighting.push(fact.passenger);
      return;
    }
    case 'OfferAccepted':
      riderOf(shuttle, fact.passenger).promises = fact.promises;
      return;
    case 'BookingWithdrawn':
      for (const stop of shuttle.stops) {
        if (stop.boarding.includes(fact.passenger)) stop.boarding = stop.boarding.filter((id) => id !== fact.passenger);
        if (stop.alighting.includes(fact.passenger))
          stop.alighting = stop.alighting.filter((id) => id !== fact.passenger);
      }
      return removeRider(shuttle, fact.passenger);
    case 'StopRemoved':
      shuttle.stops.splice(shuttle.stops.indexOf(stopOf(shuttle, fact.stop)), 1);
      return;
    case 'LegRepriced':
      stopOf(shuttle, fact.leg).leg = fact.after;
      return;
    case 'FaresQuoted':
      for (const quote of fact.quotes) riderOf(shuttle, quote.passenger).fareMicros = quote.fareMicros;
      return;
    case 'LegCompleted':
      return completeLeg(shuttle, fact);
    case 'PassengerBoarded':
      return board(shuttle, fact, time);
    case 'PassengerAlighted':
      return removeRider(shuttle, fact.passenger);
    default:
      return fact satisfies never;
  }
}
