import { isUnroutable, type PassengerId, type Seconds, type ShuttleId } from '@shuttles/core';
import type { RecordedDrive, RecordedRide, RecordedStop, RecordedVehicle, Recording } from '@shuttles/formats/internal';

/** Something in a recording that becomes one step of the run. */
export type Happening = { readonly time: Seconds } & (
  | { readonly kind: 'request'; readonly row: Recording['rows'][number] }
  | { readonly kind: 'appearance' | 'givingUp'; readonly ride: RecordedRide }
  | { readonly kind: 'departure' | 'arrival'; readonly shuttle: ShuttleId; readonly drive: RecordedDrive }
  | {
      readonly kind: 'stop';
      readonly shuttle: ShuttleId;
      readonly stop: RecordedStop;
      readonly leg: number;
      /** The drive that ends with this stop. */
      readonly drive: RecordedDrive | undefined;
    }
);

function ofPassenger(row: Recording['rows'][number], served: ReadonlySet<PassengerId>): Happening[] {
  if (isUnroutable(row)) return [{ kind: 'request', time: row.appears, row }];
  const all: Happening[] = [{ kind: 'request', time: row.bookedAt ?? row.appears, row }];
  if (row.bookedAt !== null) all.push({ kind: 'appearance', time: row.appears, ride: row });
  if (!served.has(row.passenger)) all.push({ kind: 'givingUp', time: row.givesUp, ride: row });
  return all;
}

function ofVehicle({ id: shuttle, tasks }: RecordedVehicle): Happening[] {
  const all: Happening[] = [];
  let leg = 0;
  for (const task of tasks) {
    if (task.kind === 'drive') {
      all.push({ kind: 'departure', time: task.departs, shuttle, drive: task });
      all.push({ kind: 'arrival', time: task.arrives, shuttle, drive: task });
      continue;
    }
    const last = all.at(-1);
    const drive = last?.kind === 'arrival' && last.time === task.time ? last.drive : undefined;
    if (drive !== undefined) all.pop();
    all.push({ kind: 'stop', time: task.time, shuttle, stop: task, leg: ++leg, drive });
  }
  return all;
}

/** In time order. At one time passengers come before vehicles, and each keeps its own order. */
export function happeningsOf({ rows, vehicles }: Recording): Happening[] {
  const stops = vehicles.flatMap(({ tasks }) => tasks.filter((task) => task.kind === 'stop'));
  const served = new Set(stops.flatMap((stop) => stop.boarding));
  return [...rows.flatMap((row) => ofPassenger(row, served)), ...vehicles.flatMap(ofVehicle)].sort(
    (a, b) => a.time - b.time,
  );
}
