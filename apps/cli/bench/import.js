import { closeSync, existsSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { race, report, timeShuttles } from './measure.js';

const COLUMNS =
  'VendorID,tpep_pickup_datetime,tpep_dropoff_datetime,passenger_count,trip_distance,RatecodeID,store_and_fwd_flag,' +
  'PULocationID,DOLocationID,payment_type,fare_amount,extra,mta_tax,tip_amount,tolls_amount,total_amount';
const WITH_VEHICLES =
  'vehicle,passenger,pickup_time,dropoff_time,pickup_lon,pickup_lat,dropoff_lon,dropoff_lat,distance_km,fare';
const MONTH_SECONDS = 31 * 86_400;

/** The same numbers from 0 to 1 each time. */
function draws() {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

const timeText = (seconds) =>
  new Date(Date.UTC(2024, 0, 1, 0, 0, seconds)).toISOString().slice(0, 19).replace('T', ' ');

/** As New York publishes them, with a refund in a hundred. */
function taxiRow(draw) {
  const [start, miles] = [Math.floor(draw() * MONTH_SECONDS), 0.3 + 12 * draw() ** 2];
  const fare = (Math.round(5 + 6 * miles) / 2) * (draw() < 0.01 ? -1 : 1);
  const [from, to] = [Math.ceil(draw() * 265), Math.ceil(draw() * 265)];
  const times = [timeText(start), timeText(start + Math.round(120 + miles * 240))];
  return [2, ...times, 1, miles.toFixed(2), 1, 'N', from, to, 1, fare, 0.5, 0.5, 2, 0, fare + 3];
}

/** A thousand rides to a vehicle, one in each 40 minutes, by people who ride ten times. */
function vehicleRow(draw, row, rows) {
  const ride = (row * 7919) % rows;
  const start = (ride % 1000) * 2400 + Math.floor(draw() * 600);
  const point = () => [(11 + draw() * 0.2).toFixed(6), (46 + draw() * 0.15).toFixed(6)];
  const who = [`van ${Math.floor(ride / 1000)}`, `rider ${Math.floor((draw() * rows) / 10)}`];
  return [...who, timeText(start), timeText(start + 900), ...point(), ...point(), (1 + 9 * draw()).toFixed(1), 4.5];
}

function writeTable(file, header, rows, rowAt) {
  if (existsSync(file)) return;
  const [descriptor, draw] = [openSync(file, 'w'), draws()];
  writeSync(descriptor, `${header}\n`);
  for (let first = 0; first < rows; first += 10_000)
    writeSync(descriptor, Array.from({ length: 10_000 }, (_, at) => `${rowAt(draw, first + at, rows)}\n`).join(''));
  closeSync(descriptor);
}

/** A month of so many taxi rides, imported. */
export function taxiRun(scratch, rows) {
  const [file, out] = [join(scratch, `zones-${rows}.csv`), join(scratch, `taxis-${rows}`)];
  writeTable(file, COLUMNS, rows, taxiRow);
  if (!existsSync(out)) timeShuttles('import', file, '--out', out);
  return out;
}

export function importing({ scratch }) {
  const timeImport = (name, header, rowAt, rows) => {
    const [file, out] = [join(scratch, `${name}-${rows}.csv`), join(scratch, 'imported')];
    writeTable(file, header, rows, rowAt);
    rmSync(out, { recursive: true, force: true });
    return timeShuttles('import', file, '--out', out);
  };
  for (const [name, header, rowAt] of [
    ['zones', COLUMNS, taxiRow],
    ['vehicles', WITH_VEHICLES, vehicleRow],
  ]) {
    const { small } = race({ small: () => timeImport(name, header, rowAt, 100_000) }, 3);
    report(`100,000 unsorted rows with ${name}`, small);
    const large = timeImport(name, header, rowAt, 1_000_000);
    const ratio = (large.seconds / small.seconds).toFixed(1);
    report(`1,000,000 unsorted rows with ${name}`, large, `${ratio} times that; the targets are 12, and 1,000 MB`);
  }
  report('3,000,000 unsorted rows with zones', timeImport('zones', COLUMNS, taxiRow, 3_000_000));
}
