import { hash } from 'node:crypto';
import {
  metres,
  passengerId,
  seconds,
  shuttleId,
  type Metres,
  type Micros,
  type PassengerId,
  type Seconds,
  type ShuttleId,
} from '@shuttles/core';
import { formatTime, quoted, type Calendar, type RecordRow } from '@shuttles/core/internal';
import { detached } from '../files/decode-text.js';
import { limits } from '../files/limits.js';
import type { Row } from '../tables/grid.js';
import { RowError, unlessFaulty } from '../tables/table.js';
import { StrayDateError, Times } from '../trips/times.js';
import { idIn, partyIn, settingName } from '../trips/trip-table.js';
import type { Charges } from './charges.js';
import {
  BOOKED_TIME,
  METRES_IN,
  rideColumnNames,
  secondsNamedBy,
  unitNamedBy,
  type DistanceUnit,
  type RideColumn,
  type RideTable,
} from './ride-columns.js';
import type { RideEnd, RidePlaces } from './ride-places.js';

/** Why a row is set aside. */
export interface Unfit extends EndsIfKnown {
  readonly reason: string;
  readonly detail: string;
}

type EndsIfKnown = { readonly [End in keyof RideEnds]?: RideEnd | undefined };

interface RideEnds {
  readonly from: RideEnd;
  readonly to: RideEnd;
}

export interface Ridden extends RideEnds {
  readonly vehicle: ShuttleId | undefined;
  readonly pickup: Seconds;
  readonly dropoff: Seconds;
}

interface NotRidden extends RideEnds {
  readonly status: 'cancelled' | 'no_show' | 'unserved';
}

/** A row of the table, understood. It is plain data, so that it can be sorted on disk. */
export interface RideRow {
  readonly row: number;
  readonly passenger: PassengerId;
  readonly person: string | undefined;
  readonly party: number;
  /** Null where the row has no usable time. */
  readonly appears: Seconds | null;
  readonly record: RecordRow;
  readonly trip: Ridden | NotRidden | Unfit;
}

const NAMES = Object.keys(rideColumnNames) as RideColumn[];

const STATUSES = [
  [/no[\W_]?show|missed/i, 'no_show'],
  [/cancel/i, 'cancelled'],
  [
    /reject|declin|denied|refused|unserved|unaccepted|not.accepted|unavailable|unfulfilled|expired|no.driver/i,
    'unserved',
  ],
] as const;

/** The run holds these in its own form. Every other column is kept as text. */
const NOT_KEPT = /^(?:vehicle|passenger|person|\w+_(?:time|lon|lat|x|y))$/;
const LONGEST_METRES = 1e9;
const DURATION = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/;

interface RideTimes {
  readonly appears: Seconds | null;
  readonly pickup: Seconds | null;
  readonly dropoff: Seconds | null;
}

const NO_TIMES: RideTimes = { appears: null, pickup: null, dropoff: null };

/** Reads the rows of a table of rides, in its order. A row that cannot be a ride says why, and keeps its charge. */
export class RideRows {
  readonly calendar: Calendar | undefined;
  readonly requestTimes: boolean;
  readonly keptColumns: readonly number[];
  /** What was taken otherwise than written. */
  readonly counts = { emptyParties: 0, badLengths: 0, unitless: 0 };
  distanceUnit: DistanceUnit | undefined;
  readonly columns: Readonly<Partial<Record<RideColumn, number | undefined>>>;
  /** Whether the times state more than one offset from UTC. */
  readonly offsetsVary: boolean;
  private readonly times: Times;
  private readonly picksUpEarly: boolean;
  private readonly ridesById = new Map<string, number>();
  private readonly linesByRide = new Map<string, number>();
  private count = 0;

  constructor(
    private readonly rides: RideTable,
    private readonly places: RidePlaces,
    private readonly charges: Charges,
  ) {
    const { table, settings, layout, find, need } = rides;
    const columns = Object.fromEntries(NAMES.map((name) => [name, find(name)]));
    for (const name of ['person', 'ride_id']) if (columns[name] === columns['passenger']) delete columns[name];
    this.columns = columns;
    const { request_time: request, wait, duration, date, distance } = this.columns;
    const pickup = request !== undefined && wait !== undefined ? find('pickup_time') : need('pickup_time');
    const dropoff = duration === undefined ? need('dropoff_time') : find('dropoff_time');
    const usualZone = layout?.timeZone;
    this.times = new Times(
      table,
      { main: pickup ?? request!, others: [dropoff, request], date, usualZone, usualOrder: layout?.dateOrder },
      settings,
    );
    this.calendar = this.times.calendar;
    this.offsetsVary = this.times.offsetsVary;
    this.requestTimes = request !== undefined;
    this.picksUpEarly = layout?.picksUpEarly ?? BOOKED_TIME.test(table.text(table.header, request));
    this.distanceUnit = settings.distanceUnit ?? unitNamedBy(table.text(table.header, distance));
    const held = new Set(NAMES.filter((name) => NOT_KEPT.test(name)).map((name) => columns[name]));
    this.keptColumns = [...table.header.cells.keys()].filter((at) => !held.has(at) && !rides.dropped.has(at));
  }

  read(source: Row): RideRow {
    const { table, dropped } = this.rides;
    const { columns } = this;
    let id: string | undefined;
    let person: string | undefined;
    let chargeMicros: Micros | null = null;
    let [party, times] = [1, NO_TIMES];
    let trip: RideRow['trip'];
    let cells = this.keptColumns.map((column) => table.text(source, column));
    try {
      // Its cells have slipped, so a dropped one may lie in any column.
      if (dropped.size > 0 && table.isTooWide(source)) cells = cells.map(() => '');
      table.checkWidth(source);
      if (columns.passenger !== undefined && table.text(source, columns.passenger) !== '')
        id = idIn(table, source, columns.passenger);
      if (table.has(source, columns.person)) person = idIn(table, source, columns.person);
      chargeMicros = this.charges.read(source);
      times = this.timesIn(source);
      party = partyIn(table, source, columns.party_size);
      trip = this.tripIn(source, times);
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      chargeMicros ??= table.isTooWide(source) ? null : (unlessFaulty(() => this.charges.read(source)) ?? null);
      const { problem, remedy } = error.fault;
      trip = {
        reason: error instanceof StrayDateError ? 'impossible_times' : 'unreadable',
        detail: `${problem}. ${remedy}`,
      };
    }
    if (chargeMicros !== null && chargeMicros < 0)
      trip = {
        from: trip.from,
        to: trip.to,
        reason: 'refund',
        detail: `the fare, ${quoted(table.text(source, columns.fare))}, is negative`,
      };
    if (!('reason' in trip) && times.appears !== null) trip = this.duplicateIn(source, trip, times.appears) ?? trip;
    if (party === 0 && !('reason' in trip)) this.counts.emptyParties += 1;
    const direct = this.lengthIn(source, columns.direct_distance);
    const record: RecordRow = {
      line: source.line,
      chargeMicros,
      metres: 'pickup' in trip ? this.lengthIn(source, columns.distance) : null,
      ...(direct !== null && { directMetres: direct }),
      cells,
    };
    const row = this.count++;
    const passenger = columns.passenger === undefined ? String(row + 1) : this.unique(id ?? `line ${source.line}`);
    person ??= passenger === id ? undefined : id;
    return { row, passenger: passengerId(passenger), person, party: party || 1, appears: times.appears, record, trip };
  }

  /** Frees what it knows of earlier rows. */
  close(): void {
    this.ridesById.clear();
    this.linesByRide.clear();
  }

  /** Someone's later rides have their id with a number: "Ann", "Ann#2". */
  private unique(id: string): string {
    let [name, rides] = [id, this.ridesById.get(id) ?? 1];
    while (this.ridesById.has(name)) name = `${id}#${++rides}`;
    this.ridesById.set(detached(name), 1);
    if (name !== id) this.ridesById.set(id, rides);
    return name;
  }

  private duplicateIn(row: Row, trip: Ridden | NotRidden, appears: Seconds): Unfit | undefined {
    const { table } = this.rides;
    const { passenger, person, ride_id } = this.columns;
    const ids = [passenger, person, ride_id].map((column) => (table.has(row, column) ? table.text(row, column) : ''));
    if (!ids.some(Boolean)) return undefined;
    const ride = 'pickup' in trip ? [trip.vehicle, trip.pickup, trip.dropoff] : [trip.status, appears];
    const key = hash('sha1', JSON.stringify([ids, ride, trip.from.node, trip.to.node]), 'binary');
    const earlier = this.linesByRide.get(key);
    if (earlier === undefined) return void this.linesByRide.set(key, row.line);
    return {
      from: trip.from,
      to: trip.to,
      reason: 'duplicate',
      detail: `it has the id, the times and the places of line ${earlier}`,
    };
  }

  private secondsIn(row: Row, column: number | undefined, after: Seconds | null): Seconds | null {
    const { table } = this.rides;
    if (after === null || !table.has(row, column)) return null;
    const [clock, hours, minutes, rest] = DURATION.exec(table.text(row, column)) ?? [];
    const value = clock
      ? Number(hours) * 3600 + Number(minutes) * 60 + Number(rest)
      : table.number(row, column) * secondsNamedBy(table.text(table.header, column));
    if (Math.abs(value) <= limits.timeSpanSeconds) return seconds(after + value);
    throw table.cellFault(row, column, 'is out of range', 'Write a number of seconds.');
  }

  private timesIn(row: Row): RideTimes {
    const { request_time, pickup_time, dropoff_time, wait, duration } = this.columns;
    const [request = null, stated = null, end = null] = this.times.inOrder(row, [
      request_time,
      pickup_time,
      dropoff_time,
    ]);
    const pickup = pickup_time === undefined ? this.secondsIn(row, wait, request) : stated;
    const dropoff = dropoff_time === undefined ? this.secondsIn(row, duration, pickup) : end;
    const early = this.picksUpEarly && pickup !== null && pickup < (request ?? pickup);
    return { appears: early ? pickup : (request ?? pickup), pickup, dropoff };
  }

  private disorderIn(appears: Seconds, pickup: Seconds, dropoff: Seconds): Unfit | undefined {
    if (appears <= pickup && pickup <= dropoff) return undefined;
    const [late, lateTime, early, earlyTime] =
      dropoff < pickup ? ['drop-off', dropoff, 'pickup', pickup] : ['pickup', pickup, 'request', appears];
    const { calendar } = this;
    const clocksMayHaveChanged = calendar?.timeZone === null && earlyTime - lateTime < 3600;
    const hint = clocksMayHaveChanged
      ? `. If the clocks went back then, set ${settingName(this.rides.settings, 'timeZone')}`
      : '';
    const [is, before] = [formatTime(Math.max(0, lateTime), calendar), formatTime(earlyTime, calendar)];
    return { reason: 'impossible_times', detail: `the ${late} (${is}) is before its ${early} (${before})${hint}` };
  }

  private tripIn(row: Row, { appears, pickup, dropoff }: RideTimes): RideRow['trip'] {
    const { table } = this.rides;
    const { columns, places } = this;
    const stated = table.text(row, columns.status);
    const wasAskedFor = appears !== null || table.has(row, columns.status);
    const neverCame =
      wasAskedFor && pickup === null && dropoff === null && !/complet|done|finish|perform/i.test(stated);
    const status = (stated && STATUSES.find(([form]) => form.test(stated))?.[1]) || (neverCame && 'cancelled');
    if (status) {
      // Someone who never rode may have named only one place.
      const ends = (['origin', 'destination'] as const).map((end) => unlessFaulty(() => places.endOf(row, end)));
      const [from, to = from] = ends.filter((end) => end !== undefined && 'node' in end);
      if (from && to) return { status, from, to };
      return ends[0] && 'reason' in ends[0]
        ? ends[0]
        : { reason: status, detail: 'nobody rode, and no place is named' };
    }
    if (appears === null || pickup === null || dropoff === null) {
      const column =
        pickup === null ? (columns.pickup_time ?? columns.wait) : (columns.dropoff_time ?? columns.duration);
      throw table.rowFault(row, `${table.text(table.header, column)} is empty`, 'Fill it in, or remove the row.');
    }
    const disorder = this.disorderIn(appears, pickup, dropoff);
    if (disorder) return disorder;
    const vehicle = table.has(row, columns.vehicle) ? shuttleId(idIn(table, row, columns.vehicle)) : undefined;
    const [from, to] = [places.endOf(row, 'origin'), places.endOf(row, 'destination')];
    return 'reason' in from ? from : 'reason' in to ? to : { vehicle, pickup, dropoff, from, to };
  }

  private lengthIn(row: Row, column: number | undefined): Metres | null {
    const { table, settings } = this.rides;
    if (!table.has(row, column)) return null;
    const [, number = '', own] = /^(.{1,40}?) ?([a-z]{1,10})?\.?$/i.exec(table.text(row, column)) ?? [];
    const usual =
      column === this.columns.distance
        ? this.distanceUnit
        : (unitNamedBy(table.text(table.header, column)) ?? settings.distanceUnit);
    const unit = own === undefined ? usual : unitNamedBy(own);
    if (unit === undefined && own === undefined) {
      this.counts.unitless += 1;
      return null;
    }
    const length = unit === undefined ? NaN : table.spelledNumber(row, column, Infinity, number) * METRES_IN[unit];
    if (length >= 0 && length <= LONGEST_METRES) return metres(length + 0);
    this.counts.badLengths += 1;
    return null;
  }
}
