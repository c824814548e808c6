import { InputError, seconds, shuttleId, type NodeIndex, type Seconds, type ShuttleId } from '@shuttles/core';
import {
  DAY,
  groupedCount,
  grouped,
  instantsOf,
  offsetsIn,
  quoted,
  startOf,
  type Calendar,
  type Shift,
} from '@shuttles/core/internal';
import type { Kerbs } from '@shuttles/roads/internal';
import { wheelchairsIn } from '../demand/read-demand.js';
import { limits } from '../files/limits.js';
import { readXml, XmlElement, xmlRootOf } from '../files/xml.js';
import { columnKey, type Row } from '../tables/grid.js';
import { readTable } from '../tables/read-table.js';
import type { Table } from '../tables/table.js';
import type { TimeSettings } from '../trips/time-cells.js';
import { Times } from '../trips/times.js';
import { idIn } from '../trips/trip-table.js';
import { Sites, type Site, type SiteColumnNames } from './sites.js';

export interface FleetOptions extends Omit<TimeSettings, 'nameSetting'> {
  /** For a shuttle whose rows do not say. */
  readonly seats: number;
  readonly wheelchairs?: number | undefined;
  readonly maxSnap: number;
  /** The demand's, where it has dates. */
  readonly calendar?: Calendar | undefined;
}

/** A shuttle as its file describes it. */
export interface FleetEntry {
  readonly shuttle: ShuttleId;
  readonly seats: number;
  readonly wheelchairs?: number;
  readonly node?: NodeIndex;
  readonly shifts?: Shift[];
}

export interface FleetReading {
  readonly shuttles: readonly FleetEntry[];
  readonly warnings: readonly string[];
}

/** One shift of one shuttle: a row of a table, or a MATSim vehicle. */
interface FleetRow {
  readonly line: number;
  readonly id: string;
  readonly seats: number | undefined;
  readonly wheelchairs: number | undefined;
  readonly start: Site | undefined;
  readonly from: Seconds;
  readonly until: Seconds | null;
}

const COLUMNS = {
  id: ['id', 'shuttle', 'shuttle_id', 'vehicle', 'vehicle_id'],
  seats: ['seats', 'capacity'],
  wheelchairs: ['wheelchairs', 'wheelchair', 'wheelchair_places', 'wheelchair_spaces'],
  from: ['from', 'shift_start', 'start_time', 't_0'],
  until: ['until', 'shift_end', 'end_time', 'to', 't_1'],
} as const;

const orStart = (...names: string[]): string[] => [...names.map((name) => `start_${name}`), ...names];
const START_COLUMNS: SiteColumnNames = {
  node: ['start', 'depot', ...orStart('node', 'node_id')],
  link: orStart('link'),
  lon: orStart('lon', 'longitude', 'lng'),
  lat: orStart('lat', 'latitude'),
  x: orStart('x'),
  y: orStart('y'),
};
const KNOWN_NAMES = [...Object.values(COLUMNS), ...Object.values(START_COLUMNS)].flat();

/** No shift ends within the first minute of the day. */
const MORE_LIKELY_HOURS = 48;

/** A time of the fleet's file on the run's clock, which starts at the midnight before the demand. */
function onRunClock(time: number, own: Calendar | undefined, run: Calendar | undefined): Seconds {
  if (run === undefined) return seconds(time);
  const localMidnight = startOf({ date: (own ?? run).date, timeZone: null });
  const bothZoned = own !== undefined && own.timeZone !== null && run.timeZone !== null;
  const instant = bothZoned ? startOf(own) + time : instantsOf(localMidnight + time, offsetsIn(run.timeZone))[0];
  return seconds(Math.max(0, instant - startOf(run)));
}

function createShiftReader(table: Table, options: FleetOptions): (row: Row) => Pick<Shift, 'from' | 'until'> {
  const [from, until] = [table.findColumn(...COLUMNS.from), table.findColumn(...COLUMNS.until)];
  const main = from ?? until;
  if (main === undefined) return () => ({ from: seconds(0), until: null });
  const { calendar, dateOrder, timeUnit, timeZone } = options;
  const settings = { dateOrder, timeUnit, timeZone, nameSetting: (key: string) => `demand.${key}` };
  const times = new Times(table, { main, others: [until] }, settings);
  const onClock = (time: number): Seconds => onRunClock(time, times.calendar, calendar);
  return (row) => {
    const [begins, ends] = [times.optional(row, from), times.optional(row, until)];
    for (const [time, column] of [[ends, until] as const, [ends === null ? begins : null, from] as const]) {
      if (time && time <= MORE_LIKELY_HOURS && timeUnit === undefined && !table.text(row, column).includes(':'))
        throw table.cellFault(row, column!, 'could be hours or seconds', 'Write a clock time, such as 06:30.');
    }
    const start = begins === null ? seconds(0) : onClock(begins);
    if (ends === null) return { from: start, until: null };
    const text = table.text(row, until);
    const isOvernight = ends < (begins ?? 0.001) && /^0\d{3}$|^\d{1,2}:\d\d(?::\d\d)?\s*(?:[ap]\.?m\.?)?$/i.test(text);
    if (isOvernight || ends > (begins ?? 0)) return { from: start, until: onClock(ends + (isOvernight ? DAY : 0)) };
    throw table.cellFault(row, until!, 'is not after the start of the shift', 'Correct one of the two times.');
  };
}

function seatsIn(table: Table, row: Row, column: number): number {
  const seats = table.number(row, column, limits.seats);
  if (Number.isInteger(seats) && seats >= 1 && seats <= limits.seats) return seats;
  throw table.cellFault(row, column, 'is not a number of seats', `Write a whole number from 1 to ${limits.seats}.`);
}

async function tableRows(file: string, sites: Sites, options: FleetOptions, warnings: string[]): Promise<FleetRow[]> {
  const table = await readTable(file, KNOWN_NAMES);
  const [id, seats, wheelchairs] = [COLUMNS.id, COLUMNS.seats, COLUMNS.wheelchairs].map((names) =>
    table.findColumn(...names),
  );
  const known = new Set(KNOWN_NAMES.map(columnKey));
  const unread = table.header.cells.filter((name) => name !== '' && !known.has(columnKey(name)));
  const columns = 'id, seats, wheelchairs, start (or start_lon and start_lat), from and until';
  if (unread.length === table.header.cells.filter(Boolean).length)
    throw table.missingColumn('id', `A fleet's columns are ${columns}.`);
  warnings.push(...table.warnings);
  if (unread.length > 0)
    warnings.push(
      `${file}: not read: ${unread.slice(0, 30).map(quoted).join(', ')}. A fleet's columns are ${columns}.`,
    );

  const [startOfRow, shiftOf] = [sites.readerFor(table, START_COLUMNS), createShiftReader(table, options)];
  const rows: FleetRow[] = [];
  let bare: Row | undefined;
  table.forEachRow((row) => {
    if (/^(?:(?:grand |sub)?totals?|sum):?$/i.test(table.text(row, 0)))
      throw table.fault(row, 'this is a row of totals, not a shuttle', 'Remove it.');
    if (row.cells.filter(Boolean).length === 1 && table.header.cells.length > 1) bare ??= row;
    rows.push({
      line: row.line,
      id: id === undefined ? String(rows.length + 1) : idIn(table, row, id),
      seats: table.has(row, seats) ? seatsIn(table, row, seats) : undefined,
      wheelchairs: table.has(row, wheelchairs) ? wheelchairsIn(table, row, wheelchairs) : undefined,
      start: startOfRow(row),
      ...shiftOf(row),
    });
  });
  if (bare)
    warnings.push(`${file}, line ${bare.line}: a row with one cell counts as a shuttle. Remove it if it is a note.`);
  return rows;
}

/** MATSim's general file of vehicles says in `<attributes>` and in a type what DVRP's own says in one element. */
function asDvrpVehicle(vehicle: XmlElement, seatsByType: ReadonlyMap<string, string | undefined>): XmlElement {
  const given = vehicle.childrenNamed('attributes').flatMap(({ children }) => children);
  const valueOf = (name: string): string | undefined =>
    given.find(({ attributes }) => attributes['name'] === name)?.text.trim();
  const attributes = {
    id: vehicle.need('id'),
    start_link: valueOf('startLink'),
    t_0: valueOf('serviceBeginTime'),
    t_1: valueOf('serviceEndTime'),
    capacity: seatsByType.get(vehicle.need('type')),
  };
  return new XmlElement(vehicle.name, attributes, vehicle.file, vehicle.line);
}

async function matsimRows(file: string, sites: Sites, remedy: string, warnings: string[]): Promise<FleetRow[]> {
  const rows: FleetRow[] = [];
  const seatsByType = new Map<string, string | undefined>();
  let others = 0;
  function vehicleType(type: XmlElement): void {
    const [capacity] = type.childrenNamed('capacity');
    seatsByType.set(type.need('id'), capacity?.find('seats') ?? capacity?.childrenNamed('seats')[0]?.find('persons'));
  }
  function vehicle(element: XmlElement, parent: string): void {
    const own = parent === 'vehicles' ? element : asDvrpVehicle(element, seatsByType);
    if (own === element || own.find('start_link')) rows.push(vehicleRow(own, sites));
    else others += 1;
  }
  await readXml(file, { roots: ['vehicles', 'vehicleDefinitions'], remedy, visit: { vehicleType, vehicle } });
  if (others > 0) warnings.push(`${file}: left out ${groupedCount(others, 'vehicle')} with no startLink.`);
  return rows;
}

function vehicleRow(vehicle: XmlElement, sites: Sites): FleetRow {
  const numberOr = <Default>(name: string, absent: Default): number | Default =>
    vehicle.find(name) === undefined ? absent : vehicle.number(name);
  // MATSim's own default is one seat.
  const [seats, from, until] = [numberOr('capacity', 1), numberOr('t_0', 0), numberOr('t_1', null)];
  if (!Number.isInteger(seats) || seats < 1 || seats > limits.seats)
    throw vehicle.fault(`the capacity, ${seats}, is not a whole number from 1 to ${limits.seats}`);
  if (from < 0 || from > limits.timeSpanSeconds || (until ?? Infinity) <= from)
    throw vehicle.fault(`t_0 and t_1, ${from} and ${until}, are not the start and end of a shift`);
  return {
    line: vehicle.line,
    id: vehicle.need('id'),
    seats,
    wheelchairs: undefined,
    start: sites.onLink(vehicle.need('start_link')),
    from: seconds(from),
    until: until === null || until > limits.timeSpanSeconds ? null : seconds(until),
  };
}

function shuttleOf(file: string, given: readonly FleetRow[], options: FleetOptions): FleetEntry {
  const rows = given.toSorted((one, other) => one.from - other.from);
  const [first] = rows as [FleetRow];
  const fault = ({ line }: FleetRow, problem: string, remedy: string): InputError =>
    new InputError({ file, place: `line ${line}`, problem: `shuttle ${quoted(first.id)} ${problem}`, remedy });

  function agreed(column: 'seats' | 'wheelchairs'): number | undefined {
    const [stated, ...later] = rows.filter((row) => row[column] !== undefined);
    const odd = later.find((row) => row[column] !== stated?.[column]);
    if (stated === undefined || odd === undefined) return stated?.[column];
    const problem = `has ${odd[column]} under ${column} here, and ${stated[column]} on line ${stated.line}`;
    throw fault(odd, problem, 'Rows with one id are shifts of one vehicle. Make them agree, or use another id.');
  }

  const nodes = rows.map((row, index) => {
    const before = rows[index - 1];
    if (before !== undefined && row.from < (before.until ?? Infinity)) {
      const remedy = 'Rows with one id are its shifts: give each its own from and until, or use another id.';
      throw fault(row, `has a shift that overlaps the one on line ${before.line}`, remedy);
    }
    if (typeof row.start !== 'object') return row.start;
    throw fault(row, `cannot start there: ${row.start.offMap}`, 'Give a place on the map, or none for a random one.');
  });
  const shifts = rows.map(({ from, until }, index): Shift => {
    const node = index === 0 ? undefined : nodes[index];
    return { from, until, ...(node !== undefined && { node }) };
  });
  const wheelchairs = agreed('wheelchairs') ?? options.wheelchairs;
  return {
    shuttle: shuttleId(first.id),
    seats: agreed('seats') ?? options.seats,
    ...(wheelchairs ? { wheelchairs } : {}),
    ...(nodes[0] !== undefined && { node: nodes[0] }),
    ...((first.from > 0 || first.until !== null) && { shifts }),
  };
}

/** A shift whose id was typed another way would be one more shuttle. */
function nearTwins(file: string, ids: Iterable<string>): string[] {
  const spellings = new Map<string, string>();
  for (const id of ids) {
    const other = spellings.get(columnKey(id));
    if (other !== undefined)
      return [`${file}: ${quoted(other)} and ${quoted(id)} are two shuttles. For shifts of one, spell them alike.`];
    spellings.set(columnKey(id), id);
  }
  return [];
}

/** Reads a table with a row for each shift, or MATSim's DVRP vehicles. The shuttles keep the file's order. */
export async function readFleet(file: string, kerbs: Kerbs, options: FleetOptions): Promise<FleetReading> {
  const sites = await Sites.on(kerbs, options.maxSnap);
  const warnings: string[] = [];
  const isXml = (await xmlRootOf(file)) !== undefined;
  const remedy = "Give a table with a row for each shuttle, or MATSim's DVRP vehicles, each with a start_link.";
  const rows = await (isXml ? matsimRows(file, sites, remedy, warnings) : tableRows(file, sites, options, warnings));

  const rowsById = new Map<string, FleetRow[]>();
  for (const row of rows) (rowsById.get(row.id) ?? rowsById.set(row.id, []).get(row.id))?.push(row);
  if (rowsById.size === 0) throw new InputError({ file, problem: 'it lists no shuttle', remedy });
  if (rowsById.size > limits.fleetSize) {
    const problem = `it lists more than the limit of ${grouped(limits.fleetSize)} shuttles`;
    throw new InputError({ file, problem, remedy: 'Check that it is the right file.' });
  }
  if (!isXml) warnings.push(...nearTwins(file, rowsById.keys()));
  return { shuttles: Array.from(rowsById.values(), (own) => shuttleOf(file, own, options)), warnings };
}
