import { formatClock, passengerId, seconds, type DemandRow, type RoadMap, type WantedTrip } from '@shuttles/core';
import type { Calendar } from '@shuttles/core/internal';
import { Kerbs } from '@shuttles/roads/internal';
import { limits } from '../files/limits.js';
import { xmlRootOf } from '../files/xml.js';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { layoutOf } from '../trips/layouts.js';
import { placeColumnNames, Places } from '../trips/places.js';
import { StrayDateError, Times } from '../trips/times.js';
import { createIdReader, partyIn, readTripTable, type TripTable, type TripTableSettings } from '../trips/trip-table.js';
import { NOBODY, unroutableWarnings, type Obstacle } from '../trips/unroutable.js';

/** Our names for the columns of demand, each with FleetPy's, the New York taxi records' and other usual ones. */
const demandColumnNames = {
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
  wheelchairs: ['wheelchair'],
  max_walk: ['max_walk_m'],
} as const;

export type DemandColumn = keyof typeof demandColumnNames;

/** The keys that a `columns` mapping may have. */
export const demandColumns = Object.keys(demandColumnNames) as readonly DemandColumn[];

/** The keys of a scenario's `demand` section. */
export interface DemandOptions extends Omit<TripTableSettings<DemandColumn>, 'nameSetting'> {
  /** Seconds that someone waits from their `time`, where their row has no `give_up`. */
  readonly patience: number;
  /** The modes in MATSim's plans, or lines of SUMO's persons, that are rides. By default, `drt` and `taxi`. */
  readonly modes?: readonly string[] | undefined;
  /** MATSim's file of facilities, or SUMO's additional file of stops. */
  readonly places?: string | undefined;
  /** The coordinate system of x and y in plans, in place of what they or their network say. */
  readonly crs?: string | undefined;
}

export interface Demand {
  /** One for each row of the file, in its order. */
  readonly rows: DemandRow[];
  readonly warnings: string[];
  /** Where the times have dates. */
  readonly calendar?: Calendar | undefined;
}

type Schedule = Pick<WantedTrip, 'appears' | 'givesUp' | 'arriveBy' | 'bookedAt' | 'cancelsAt'>;

interface ScheduleReader {
  readonly calendar: Calendar | undefined;
  read(row: Row): Schedule | Obstacle;
}

function createScheduleReader(trips: TripTable<DemandColumn>, patience: number): ScheduleReader {
  const main = trips.need('time');
  const others = (['give_up', 'arrive_by', 'booked_at', 'cancel_at'] as const).map(trips.find);
  const [giveUp, arriveBy, bookedAt, cancelAt] = others.map((column) => (column === main ? undefined : column));
  const usualZone = layoutOf(trips.table)?.timeZone;
  const times = new Times(trips.table, { main, others, date: trips.find('date'), usualZone }, trips.settings);
  function scheduleOf(row: Row): Schedule {
    const appears = times.required(row, main);
    const booked = times.optional(row, bookedAt);
    return {
      appears,
      givesUp: times.optional(row, giveUp) ?? seconds(appears + patience),
      arriveBy: times.optional(row, arriveBy),
      bookedAt: booked === appears ? null : booked,
      cancelsAt: times.optional(row, cancelAt),
    };
  }
  function read(row: Row): Schedule | Obstacle {
    try {
      return scheduleOf(row);
    } catch (error) {
      if (error instanceof StrayDateError) return { reason: 'impossible_times', detail: error.fault.problem };
      throw error;
    }
  }
  return { calendar: times.calendar, read };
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

/** A count of wheelchairs, or yes or no for one or none. */
export function wheelchairsIn(table: Table, row: Row, column: number): number {
  const text = table.text(row, column);
  if (/^(?:y|yes|true|n|no|false)$/i.test(text)) return /^[yt]/i.test(text) ? 1 : 0;
  const count = table.spelledNumber(row, column, limits.seats);
  if (Number.isInteger(count) && count >= 0 && count <= limits.seats) return count;
  throw table.cellFault(row, column, 'is not a number of wheelchairs', 'Write a whole number, or yes or no.');
}

function walkLimitIn(table: Table, row: Row, column: number): number {
  const limit = table.number(row, column, limits.walkMetres);
  if (limit >= 0 && limit <= limits.walkMetres) return limit;
  throw table.cellFault(row, column, 'is not a limit on walking', `Write metres, from 0 to ${limits.walkMetres}.`);
}

/**
 * Reads a table of wanted trips, MATSim's plans or SUMO's persons, and puts them on the map. A row that cannot be a trip stays, as unroutable.
 * The map is left as it is, so a coordinate goes to the nearest node.
 */
export function readDemand(path: string, map: RoadMap, options: DemandOptions): Promise<Demand> {
  return readDemandAt(path, new Kerbs(map, 'node'), options);
}

/** As `readDemand`, with rows whose nodes are those of `kerbs.map()`. */
export async function readDemandAt(path: string, kerbs: Kerbs, options: DemandOptions): Promise<Demand> {
  const root = await xmlRootOf(path);
  if (root === 'population' || root === 'plans')
    return (await import('./matsim-plans.js')).readMatsimPlans(path, kerbs, options);
  if (root === 'routes' || root === 'additional')
    return (await import('./sumo-persons.js')).readSumoPersons(path, kerbs, options);
  return readDemandTable(path, kerbs, options);
}

async function readDemandTable(path: string, kerbs: Kerbs, options: DemandOptions): Promise<Demand> {
  const trips = await readTripTable(path, demandColumnNames, { ...options, nameSetting: (key) => `demand.${key}` });
  const { table } = trips;
  const schedules = createScheduleReader(trips, options.patience);
  const places = await Places.in(trips, kerbs);
  const idOf = createIdReader(table, trips.find('id'), 'Give each row an id of its own.');
  const [partyColumn, wheelchairColumn, walkColumn] = (['party_size', 'wheelchairs', 'max_walk'] as const).map(
    trips.find,
  );

  const rows: DemandRow[] = [];
  const timeless: number[] = [];
  table.forEachRow((source) => {
    const [passenger, row] = [passengerId(idOf(source)), rows.length];
    const schedule = schedules.read(source);
    const wheelchairs = table.has(source, wheelchairColumn) ? wheelchairsIn(table, source, wheelchairColumn) : 0;
    // Someone who needs a wheelchair place and no seat is still somebody.
    const party = partyIn(table, source, partyColumn) || wheelchairs;
    if ('reason' in schedule) {
      timeless.push(row);
      return void rows.push({ passenger, row, party: party || 1, appears: seconds(Infinity), ...schedule });
    }
    const ends = places.endsOf(source);
    const outcome = (party === 0 ? NOBODY : obstacleIn(schedule)) ?? ends;
    const { appears, givesUp, arriveBy, bookedAt, cancelsAt } = schedule;
    if ('reason' in outcome) {
      rows.push({ passenger, row, party: party || 1, appears, reason: outcome.reason, detail: outcome.detail });
    } else {
      const { origin, destination, x, y } = outcome;
      const trip: WantedTrip = {
        passenger,
        row,
        party,
        appears,
        origin,
        destination,
        x,
        y,
        givesUp,
        arriveBy,
        bookedAt,
        cancelsAt,
      };
      if (wheelchairs > 0) trip.wheelchairs = wheelchairs;
      if (table.has(source, walkColumn)) trip.maxWalk = walkLimitIn(table, source, walkColumn);
      rows.push(trip);
    }
  });
  places.refuseSwappedCoordinates();
  // A row with a stray date comes with the first, so that it does not start the clock early.
  const first = rows.reduce((earliest, { appears }) => Math.min(earliest, appears), Infinity);
  for (const row of timeless) rows[row]!.appears = seconds(first === Infinity ? 0 : first);
  const empty = rows.length === 0 ? [`${path} has no rows below its header.`] : [];
  const warnings = [...table.warnings, ...empty, ...unroutableWarnings(path, rows)];
  return { rows, warnings, ...(schedules.calendar && { calendar: schedules.calendar }) };
}
