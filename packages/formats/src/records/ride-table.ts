import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, micros, seconds, type RoadMap, type Seconds } from '@shuttles/core';
import { grouped, groupedCount, quoted } from '@shuttles/core/internal';
import { SortingSpool } from '../files/spool.js';
import { readZones, type Zones } from '../maps/zones.js';
import { readTripTable, settingName } from '../trips/trip-table.js';
import { Charges } from './charges.js';
import { Itineraries, type VehicleRide } from './itinerary.js';
import { OtherLines, SetAsideRows } from './non-rides.js';
import { servedTimes, type RecordedRow, type Recording, type RideOutcome } from './recording.js';
import {
  METRES_IN,
  rideColumnNames,
  tellingWords,
  wordsOf,
  type RideColumn,
  type RideTable,
  type RideTableOptions,
} from './ride-columns.js';
import { ownPlaces, placesOnMap, type Ground } from './ride-places.js';
import { RideRows, type RideRow, type Unfit } from './ride-rows.js';

export interface RideTableRequest {
  readonly table: Partial<RideTableOptions>;
  /** The default for `table.maxSnap`. */
  readonly maxSnap: number;
  readonly map: RoadMap | undefined;
  /** That of columns of x and y. */
  readonly crs: string | undefined;
  /** The currency that the user named. */
  readonly currency: string | undefined;
  /** Is awaited now and then with the share of the table that has been read, and may throw to stop the reading. */
  readonly pause?: ((share: number) => Promise<void>) | undefined;
}

const ROWS_BETWEEN_PAUSES = 2000;
const SAMPLE_ROWS = 1000;

/** What the first rows call their zones. */
function zonesNamedIn({ table, find }: RideTable): Set<string> {
  const columns = [find('origin_zone') ?? find('origin'), find('destination_zone') ?? find('destination')];
  const named = new Set<string>();
  let count = 0;
  for (const row of table.rows()) {
    for (const column of columns) if (table.has(row, column)) named.add(table.text(row, column));
    if (++count === SAMPLE_ROWS) break;
  }
  return named;
}

/** The zones that the user named, or those of the table's layout where they lie beside it. */
async function zonesOf(rides: RideTable, map: RoadMap | undefined, remarks: string[]): Promise<Zones | undefined> {
  const { table, settings, layout } = rides;
  const stem =
    layout?.zoneFile && rides.find('origin_zone') !== undefined && join(dirname(table.file), layout.zoneFile);
  const file =
    settings.zones ?? (stem ? ['', '.zip', '.shp', '.geojson'].map((end) => stem + end).find(existsSync) : undefined);
  const idSetting = settingName(settings, 'zoneId');
  if (file !== undefined)
    return readZones(file, { map, idColumn: settings.zoneId, idSetting, wanted: zonesNamedIn(rides) }, remarks);
  if (stem)
    remarks.push(
      `To draw and name the zones, give ${settingName(settings, 'zones')} the operator's ${layout.zoneFile} file.`,
    );
  return undefined;
}

/** Makes a sorted row whole, now that the map is final. `first` is the time for a row that has none. */
function createRowFinisher(
  { map, routes }: Ground,
  first: Seconds,
): (row: RideRow, trip: RideRow['trip']) => RecordedRow {
  const unplaced = new Set(map.unplaced);
  const hasRoads = map.edges.from.length > 0;
  return ({ row, passenger, person, party, record, appears: own }, trip) => {
    const appears = own ?? first;
    const [originZone, destinationZone] = [trip.from?.zone, trip.to?.zone];
    const who = Object.assign(
      { passenger, row, party, appears },
      person !== undefined && { person },
      originZone !== undefined && { originZone },
      destinationZone !== undefined && { destinationZone },
    );
    if ('reason' in trip) return { ...who, reason: trip.reason, detail: trip.detail, record };
    const { from, to } = trip;
    const [origin, destination] = [from.node, to.node];
    const estimate = routes.metres(origin, destination);
    const length = record.metres ?? estimate;
    const ridden = 'pickup' in trip;
    const lengthUnknown =
      ridden && record.metres === null && (origin === destination || unplaced.has(origin) || unplaced.has(destination));
    let outcome: RideOutcome | undefined;
    if (!ridden)
      outcome =
        trip.status === 'unserved' ? { kind: 'unserved' } : { kind: 'cancelled', time: appears, reason: trip.status };
    else if (trip.vehicle === undefined) {
      const edges = routes.path(origin, destination);
      outcome = {
        kind: 'drive',
        from: origin,
        to: destination,
        departs: trip.pickup,
        arrives: trip.dropoff,
        metres: length,
        edges,
      };
    }
    const { x, y } = hasRoads ? from : { x: map.nodes.x[origin]!, y: map.nodes.y[origin]! };
    const { arriveBy, bookedAt, cancelsAt, givesUp } = servedTimes(ridden ? trip.pickup : appears);
    return Object.assign(
      who,
      { origin, destination, x, y, givesUp: ridden ? givesUp : appears, arriveBy, bookedAt, cancelsAt },
      {
        directMetres: record.directMetres ?? (hasRoads ? estimate : length),
        directSeconds: hasRoads || !ridden ? routes.seconds(origin, destination) : seconds(trip.dropoff - trip.pickup),
        record: lengthUnknown ? { ...record, lengthUnknown } : record,
      },
      outcome && { outcome },
    );
  };
}

function guessesOf({ settings }: RideTable, { counts: { emptyParties, badLengths, unitless } }: RideRows): string[] {
  const units = `Give it with ${settingName(settings, 'distanceUnit')}: ${Object.keys(METRES_IN).join(', ')}.`;
  return [
    emptyParties > 0 && `a party of 0 is taken as 1, in ${groupedCount(emptyParties, 'row')}.`,
    badLengths > 0 && `a length that is negative or no number is not used, in ${groupedCount(badLengths, 'row')}.`,
    unitless > 0 && `a length that has no unit is not used, in ${groupedCount(unitless, 'row')}. ${units}`,
  ].filter((warning) => warning !== false);
}

/** Without its column of dates, a month would pass for one day; without that of fares, it would have cost nothing. */
function overlookedColumns({ table, settings, layout, dropped }: RideTable, { columns, calendar }: RideRows): string[] {
  const taken = new Set([...Object.values(columns), ...dropped]);
  const spare = layout ? [] : table.header.cells.filter((_, at) => !taken.has(at));
  return (Object.entries(tellingWords) as [RideColumn, RegExp][]).flatMap(([column, telling]) => {
    if ((columns[column] ?? settings.columns?.[column]) !== undefined || (column === 'date' && calendar)) return [];
    const likely = spare.filter((name) => telling.test(wordsOf(name).join(' ')) && !/type|class|categor/i.test(name));
    if (likely.length === 0) return [];
    const names = likely.slice(0, 5).map(quoted).join(' or ');
    return `no column is read as ${column}. If ${names} is that, name it with ${settingName(settings, `columns.${column}`)}.`;
  });
}

/** An offset from UTC gives the instant, but a tariff's hours and days go by the local clock. */
function doubtfulClock({ settings }: RideTable, { calendar, offsetsVary }: RideRows): string[] {
  const zone = settings.timeZone === undefined ? calendar?.timeZone : undefined;
  if (!zone || !(zone === '+00:00' || (offsetsVary && /^[+-]/.test(zone)))) return [];
  const setting = settingName(settings, 'timeZone');
  return [`all times are shown, and priced, at UTC${zone}. If the local clock differs, name its zone with ${setting}.`];
}

async function recordingIn(rides: RideTable, request: RideTableRequest): Promise<Recording> {
  const { table, settings, layout } = rides;
  const { map, crs, pause } = request;
  const [remarks, notes]: [string[], string[]] = [[...table.warnings], []];
  const zones = await zonesOf(rides, map, remarks);
  const places = await (map ? placesOnMap(rides, map, zones, crs) : ownPlaces(rides, zones, crs));
  const charges = new Charges(
    table,
    { fare: rides.find('fare'), currency: rides.find('currency') },
    request.currency,
    layout?.unsignedFares,
  );
  const reader = new RideRows(rides, places, charges);
  const otherLines = new OtherLines(rides, reader, charges);
  const setAside = new SetAsideRows();

  const byTime = new SortingSpool<RideRow>((one, other) => (one.appears ?? 0) - (other.appears ?? 0));
  const byVehicle = new SortingSpool<VehicleRide>((a, b) =>
    a.vehicle < b.vehicle ? -1 : Number(a.vehicle > b.vehicle),
  );
  let [rowCount, first, estimated] = [0, Infinity, false];
  for (const source of table.rows()) {
    if (otherLines.passesOver(source)) continue;
    const ride = reader.read(source);
    const { row, passenger, party, trip, record } = ride;
    byTime.add(ride);
    first = Math.min(first, ride.appears ?? Infinity);
    if (record.chargeMicros !== null) otherLines.sumMicros = (otherLines.sumMicros ?? 0) + record.chargeMicros;
    if ('reason' in trip) setAside.add(source.line, trip);
    else if ('pickup' in trip) {
      const { vehicle, from, to, pickup, dropoff } = trip;
      const { line, metres } = record;
      estimated ||= metres === null || vehicle !== undefined;
      if (vehicle)
        byVehicle.add({
          vehicle,
          row,
          line,
          passenger,
          party,
          origin: from.node,
          destination: to.node,
          pickup,
          dropoff,
          metres,
        });
    }
    if (++rowCount % ROWS_BETWEEN_PAUSES === 0) await pause?.(source.line / table.lines);
  }
  reader.close();
  const { sumMicros } = otherLines;
  if (!Number.isSafeInteger(sumMicros ?? 0)) {
    const problem = `the fares add up to more than the limit of ${grouped(Math.floor(Number.MAX_SAFE_INTEGER / 1e6))}`;
    throw new InputError({ file: table.file, problem, remedy: 'Check the column of fares, or split the file.' });
  }

  const ground = places.ground();
  const { calendar, requestTimes } = reader;
  const leaps = new Map<number, Unfit>();
  const itineraries = new Itineraries(table.file, ground, places.isExact, calendar, ({ row, line }, detail) => {
    leaps.set(row, { reason: 'impossible_times', detail });
    setAside.add(line, leaps.get(row)!);
  });
  const vehicles = await itineraries.vehiclesOf(byVehicle.sorted(), async () => pause?.(1));
  notes.push(
    ...setAside.judge(rides, rowCount),
    ...otherLines.warnings(),
    ...guessesOf(rides, reader),
    ...overlookedColumns(rides, reader),
    ...doubtfulClock(rides, reader),
    ...ground.warnings,
  );
  const currency = charges.currency(layout?.currency, (warning) => notes.push(warning));

  const finished = createRowFinisher(ground, seconds(first === Infinity ? 0 : first));
  function* rows(): Generator<RecordedRow> {
    for (const row of byTime.sorted()) yield finished(row, leaps.get(row.row) ?? row.trip);
  }
  const columns = reader.keptColumns.map((column) => table.text(table.header, column) || `column ${column + 1}`);
  return {
    inputs: {
      format: 'table',
      maxSnap: settings.maxSnap,
      ...(layout && { layout: layout.name }),
      ...(settings.snap && { snap: settings.snap }),
    },
    map: ground.map,
    distances: estimated ? 'estimated' : 'recorded',
    ...(calendar && { calendar }),
    record: { rows: rowCount, chargeMicros: sumMicros === null ? null : micros(sumMicros), requestTimes, columns },
    currency,
    rowCount,
    rows: rows(),
    vehicles,
    mostAboard: itineraries.mostAboard,
    warnings: [...remarks, ...notes.map((note) => `${table.file}: ${note}`)],
  };
}

/** Reads an operator's table of rides, of any length. Every line below the header is a row, or is named as none. */
export async function readRideTable(path: string, request: RideTableRequest): Promise<Recording> {
  const settings = { ...request.table, maxSnap: request.table.maxSnap ?? request.maxSnap };
  const { distanceUnit = 'm', snap = 'street' } = settings;
  for (const [key, value, choices] of [
    ['distanceUnit', distanceUnit, Object.keys(METRES_IN)],
    ['snap', snap, ['street', 'node']],
  ] as [string, string, string[]][]) {
    if (!choices.includes(value))
      throw new InputError({
        place: settingName(settings, key),
        problem: `${quoted(String(value))} is not known`,
        remedy: `Write ${choices.join(' or ')}.`,
      });
  }
  const trips = await readTripTable(path, rideColumnNames, settings, async () => request.pause?.(0));
  try {
    return await recordingIn({ ...trips, settings }, request);
  } finally {
    trips.table.close();
  }
}
