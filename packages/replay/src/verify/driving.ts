import type { EventOf, Settings } from '@shuttles/core';
import { thousandths } from './pricing.js';
import type { Books, DriveAccount, ShuttleAccount } from './books.js';
import { checkIdleDrive, checkSize } from './service.js';
import { impossible, mismatch } from './verification.js';

export function addShuttle(books: Books, event: EventOf<'ShuttleAdded'>): void {
  const { shuttle: id, node, seats, wheelchairs = 0, shifts, time } = event;
  if (books.shuttles.has(id)) throw impossible(`shuttle ${id} is already in the fleet`);
  if (!books.fleetMayChange && !books.imported)
    throw impossible(`shuttle ${id} joins the fleet outside a start or a fork`);
  checkSize(books, event);
  books.streets.checkNode(node);
  const standing = {
    node,
    readyAt: thousandths(time),
    drive: null,
    lastStop: node,
    driven: 0,
    drivingTime: 0,
    lastEdges: [],
  };
  books.shuttles.set(id, { id, seats, wheelchairs, shifts, heard: [], ...standing, aboard: [], plan: [] });
}

export function withdrawShuttle(books: Books, { shuttle: id }: EventOf<'ShuttleWithdrawn'>): void {
  const vehicle = books.vehicle(id);
  if (!books.fleetMayChange) throw impossible(`shuttle ${id} is withdrawn outside a fork`);
  if (vehicle.withdrawn) throw impossible(`shuttle ${id} has already been withdrawn`);
  vehicle.withdrawn = true;
}

/** At the end of the opening step, and of a fork's. */
export function checkFleet(books: Books): void {
  const atWork = [...books.shuttles.values()].filter(({ withdrawn }) => !withdrawn).length;
  const { size } = books.settings.fleet;
  if (atWork !== size && !books.imported) throw mismatch('invariant', 'the size of the fleet', size, atWork);
  books.fleetMayChange = false;
}

const DAY = 86_400_000;

/** When a drive ends that takes `atMapSpeed` milliseconds with no factor: each spell of the day drives its part. */
function arrivalOf({ network }: Settings, departs: number, atMapSpeed: number): number {
  const changes = network?.speedByTime ?? [];
  let [time, left, factor] = [departs, atMapSpeed, 1];
  for (let day = Math.max(0, Math.floor(departs / DAY) - 1); changes.length > 0; day++) {
    for (const change of changes) {
      const spell = Math.max(0, day * DAY + thousandths(change.from) - time);
      if (spell * factor >= left) return time + left / factor;
      [time, left, factor] = [time + spell, left - spell * factor, change.factor];
    }
  }
  return time + left;
}

/** Recorded lengths and times come from elsewhere, and an estimated route is driven in the recorded time. */
function checkAgainstMap({ streets, distances, settings }: Books, from: number, drive: DriveAccount): void {
  streets.checkNode(drive.to);
  if (distances === 'recorded' || (distances === 'estimated' && !streets.hasRoads))
    return drive.edges.forEach((edge) => streets.checkEdge(edge));
  const { end, millimetres, milliseconds } = streets.follow(from, drive.edges, drive.edgeCount);
  if (end !== drive.to) throw impossible(`the edges lead to ${streets.name(end)}, not ${streets.name(drive.to)}`);
  if (millimetres !== drive.length) {
    throw mismatch('invariant', "the drive's length in metres", drive.length / 1000, millimetres / 1000);
  }
  // With a factor it is no whole millisecond, and may be rounded either way.
  const due = arrivalOf(settings, drive.departs, milliseconds);
  if (distances === 'routed' && Math.abs(due - drive.arrives) >= 1) {
    throw mismatch('invariant', 'the time of arrival', drive.arrives / 1000, Math.round(due) / 1000);
  }
}

function driveOf(vehicle: ShuttleAccount): DriveAccount {
  if (vehicle.drive === null) throw impossible(`shuttle ${vehicle.id} is not driving`);
  return vehicle.drive;
}

export function depart(books: Books, event: EventOf<'ShuttleDeparted'>): void {
  const { shuttle, from, to, edges } = event;
  const vehicle = books.vehicleAt(shuttle, from);
  const departs = thousandths(event.time);
  if (departs < vehicle.readyAt) {
    throw impossible(`shuttle ${shuttle} leaves ${(vehicle.readyAt - departs) / 1000} s before its stop is over`);
  }
  if (event.arrives < event.time) throw impossible(`shuttle ${shuttle} is due to arrive before it leaves`);
  const length = thousandths(event.metres);
  vehicle.drive = { edges, edgeCount: edges.length, to, length, departs, arrives: thousandths(event.arrives) };
  checkAgainstMap(books, from, vehicle.drive);
  checkIdleDrive(books, vehicle, event);
  // A recorded drive is what happened, legal or not.
  if (books.distances !== 'recorded') books.streets.checkTurns(books.imported ? [] : vehicle.lastEdges, edges);
}

export function shortenDrive(books: Books, event: EventOf<'DriveShortened'>): void {
  const vehicle = books.vehicle(event.shuttle);
  const drive = driveOf(vehicle);
  if (event.edgeCount > drive.edgeCount) throw impossible(`the drive has only ${drive.edgeCount} edges`);
  if (event.arrives < event.time) throw impossible(`shuttle ${vehicle.id} has already passed the drive's new end`);
  drive.edgeCount = event.edgeCount;
  drive.to = event.to;
  drive.length = thousandths(event.metres);
  drive.arrives = thousandths(event.arrives);
  checkAgainstMap(books, vehicle.node, drive);
}

export function arrive(books: Books, event: EventOf<'ShuttleArrived'>): void {
  const vehicle = books.vehicle(event.shuttle);
  const { to, length, departs, arrives, edges, edgeCount } = driveOf(vehicle);
  if (event.node !== to) throw impossible(`shuttle ${vehicle.id} was driving to ${books.streets.name(to)}`);
  if (thousandths(event.time) !== arrives)
    throw mismatch('invariant', 'the time of arrival', event.time, arrives / 1000);
  if (thousandths(event.metres) !== length) {
    throw mismatch('invariant', "the drive's length in metres", event.metres, length / 1000);
  }
  vehicle.node = to;
  vehicle.drive = null;
  vehicle.lastEdges = books.streets.lastEdgesAfter(vehicle.lastEdges, edges, edgeCount);
  vehicle.driven += length;
  vehicle.drivingTime += arrives - departs;
}
