import { formatClock, passengerId, seconds, type DemandRow, type RoadMap, type WantedTrip } from '@shuttles/core';
import type { Row } from '../tables/grid.js';
import { placeColumnNames, Places } from '../trips/places.js';
import { createTimes } from '../trips/times.js';
import { createIdReader, partyIn, readTripTable, type TripTable, type TripTableSettings } from '../trips/trip-table.js';
import { NOBODY, unroutableWarnings, type Obstacle } from '../trips/unroutable.js';

/** Our names for the columns of demand, each with FleetPy's, the New York taxi records' and other usual ones. */
export const demandColumnNames = {
  id: ['request_id', 'trip_id', 'passenger_id'],
  // FleetPy's rq_time is the booking where a request has an earliest pickup of its own.
  time: [
    'earliest_pickup_time',
    'rq_time',
    'request_time',
    'tpep_pickup_datetime',
    'lpep_pickup_datetime',
    'trip_pickup_datetime',
    'pickup_datetime',
    'pickup_time',
  ],
  date: [],
  ...placeColumnNames,
  arrive_by: [],
  give_up: ['latest_pickup_time'],
  party_size: ['number_passenger', 'passenger_count'],
  booked_at: ['rq_time'],
  cancel_at: [],
} as const;

export type DemandColumn = keyof typeof demandColumnNames;

/** The keys that a `columns` mapping may have. */
export const demandColumns = Object.keys(demandColumnNames) as readonly DemandColumn[];

/** The keys of a scenario's `demand` section. */
export interface DemandOptions extends Omit<TripTableSettings<DemandColumn>, 'nameSetting'> {
  /** Seconds that someone waits from their `time`, where their row has no `give_up`. */
  readonly patience: number;
}

export interface Demand {
  /** One for each row of the file, in its order. */
  readonly rows: DemandRow[];
  readonly warnings: string[];
}

type Schedule = Pick<WantedTrip, 'appears' | 'givesUp' | 'arriveBy' | 'bookedAt' | 'cancelsAt'>;

function createScheduleReader(trips: TripTable<DemandColumn>, patience: number): (row: Row) => Schedule {
  const main = trips.need('time');
  const others = (['give_up', 'arrive_by', 'booked_at', 'cancel_at'] as const).map(trips.find);
  const [giveUp, arriveBy, bookedAt, cancelAt] = others.map((column) => (column === main ? undefined : column));
  const times = createTimes(trips.table, { main, others, date: trips.find('date') }, trips.settings);
  return (row) => {
    const appears = times.required(row, main);
    const booked = times.optional(row, bookedAt);
    return {
      appears,
      givesUp: times.optional(row, giveUp) ?? seconds(appears + patience),
      arriveBy: times.optional(row, arriveBy),
      bookedAt: booked === appears ? null : booked,
      cancelsAt: times.optional(row, cancelAt),
    };
  };
}

function outOfOrder(name: string, time: number | null, earlierName: string, earlier: number): Obstacle | undefined {
  if (time === null || time >= earlier) return undefined;
  const detail = `${name} (${formatClock(time)}) is before ${earlierName} (${formatClock(earlier)})`;
  return { reason: 'impossible_times', detail };
}

const obstacleIn = ({ appears, givesUp, arriveBy, bookedAt, cancelsAt }: Schedule): Obstacle | undefined =>
  outOfOrder('give_up', givesUp, 'time', appears) ??
  outOfOrder('arrive_by', arriveBy, 'time', appears) ??
  outOfOrder('time', appears, 'booked_at', bookedAt ?? appears) ??
  outOfOrder('cancel_at', cancelsAt, bookedAt === null ? 'time' : 'booked_at', bookedAt ?? appears);

/** Reads a table of wanted trips and puts them on the map. A row that cannot be a trip stays, as unroutable. */
export async function readDemand(path: string, map: RoadMap, options: DemandOptions): Promise<Demand> {
  const trips = await readTripTable(path, demandColumnNames, { ...options, nameSetting: (key) => `demand.${key}` });
  const { table } = trips;
  const scheduleOf = createScheduleReader(trips, options.patience);
  const places = await Places.in(trips, map);
  const idOf = createIdReader(table, trips.find('id'), 'Give each row an id of its own.');
  const partyColumn = trips.find('party_size');

  const rows: DemandRow[] = [];
  table.forEachRow((source) => {
    const [passenger, row] = [passengerId(idOf(source)), rows.length];
    const schedule = scheduleOf(source);
    const party = partyIn(table, source, partyColumn);
    const ends = places.endsOf(source);
    const outcome = (party === 0 ? NOBODY : obstacleIn(schedule)) ?? ends;
    const { appears, givesUp, arriveBy, bookedAt, cancelsAt } = schedule;
    if ('reason' in outcome) {
      rows.push({ passenger, row, party: party || 1, appears, reason: outcome.reason, detail: outcome.detail });
    } else {
      const { origin, destination, x, y } = outcome;
      rows.push({ passenger, row, party, appears, origin, destination, x, y, givesUp, arriveBy, bookedAt, cancelsAt });
    }
  });
  places.refuseSwappedCoordinates();
  const empty = rows.length === 0 ? [`${path} has no rows below its header.`] : [];
  return { rows, warnings: [...table.warnings, ...empty, ...unroutableWarnings(path, rows)] };
}
