import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { needsData } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { describeEvent, ledgerOf, projectRun, receiptOf } from '@shuttles/replay';
import { receiptSections, ridesOfPerson } from '@shuttles/replay/internal';
import { openRun, verifyFolder } from '@shuttles/replay/node';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importRun, loadScenario, prepareRun } from '../src/index.js';

const sample = (name) => fileURLToPath(new URL(`records/${name}`, import.meta.url));
const onLine = { network: { file: sample('line') } };

function saved(lines, name = 'rides.csv') {
  const file = join(scratchFolder(), name);
  writeFileSync(file, [lines].flat().join('\n'));
  return file;
}

/** Imports, and checks what holds for every record: it verifies, and each view of it has the same rows and total. */
async function imported(file, options = {}) {
  const [out, warnings] = [join(scratchFolder(), 'run'), []];
  const summary = await importRun(file, { out, onWarning: (text) => warnings.push(text), ...options });
  expect((await verifyFolder(out)).fault).toBeNull();
  const [header, ...lines] = readFileSync(join(out, 'passengers.csv'), 'utf8').trim().split('\n');
  const rows = lines.map((line) =>
    Object.fromEntries(line.split(',').map((cell, at) => [header.split(',')[at], cell])),
  );
  const run = openRun(out);
  const ledger = ledgerOf(await projectRun(run));
  const { rides, fees, refunds, setAside, total } = ledger.record;
  const parts = [rides, fees, refunds, setAside];
  const micros = Math.round(summary.recordedRevenue * 1e6);
  expect(ledger.balanced).toBe(true);
  expect(total).toEqual({ rows: rows.length, micros });
  expect(parts.reduce((sum, part) => ({ rows: sum.rows + part.rows, micros: sum.micros + part.micros }))).toEqual(
    total,
  );
  expect(rows.reduce((sum, row) => sum + Math.round(row.recorded_fare * 1e6), 0)).toBe(micros);
  const column = (name) => rows.map((row) => row[name]);
  const outcomes = rows.map((row) => row.reason || row.status);
  const durations = rows.map((row) => row.alighted_s - row.boarded_s);
  return { summary, warnings: warnings.join('\n'), column, outcomes, durations, ledger, run, out };
}

describe.each([
  ['on a map', onLine],
  ['with no map', {}],
])('%s', (_, options) => {
  test.each([
    ['round-trip', ['delivered', 'delivered'], 20.5],
    ['pounds', ['delivered', 'delivered'], 10.5],
    ['refunds', ['delivered', 'refund', 'delivered', 'refund'], 3],
    ['past-midnight', ['delivered'], 6.5],
    ['one-bad-row', ['delivered', 'impossible_times', 'delivered'], 14.5],
    ['regular-rider', ['delivered', 'delivered', 'duplicate'], 19.5],
    ['no-show', ['delivered', 'cancelled', 'no_show'], 8.5],
    ['units-and-total', ['delivered', 'delivered'], 10.5],
    ['clocks-change', ['delivered', 'impossible_times'], 10.5],
  ])('%s.csv gives %j, and %d charged', async (name, expected, charged) => {
    const { outcomes, summary } = await imported(sample(`${name}.csv`), options);
    expect([outcomes, summary.recordedRevenue]).toEqual([expected, charged]);
  });
});

describe('rows', () => {
  const HEADER = 'passenger,pickup_time,dropoff_time,origin,destination,fare';

  test('those who cancel or do not show up are cancelled, and their fees are no rides', async () => {
    const { column, ledger } = await imported(sample('no-show.csv'), onLine);
    expect(column('status')).toEqual(['delivered', 'cancelled', 'cancelled']);
    expect(ledger.record).toMatchObject({ rides: { rows: 1, micros: 6.5e6 }, fees: { rows: 2, micros: 2e6 } });
  });

  test("a regular rider's rides are one person's, and the ledger flags the duplicate", async () => {
    const { column, ledger, run } = await imported(sample('regular-rider.csv'), onLine);
    expect(column('person')).toEqual(Array(3).fill('Rider 1'));
    expect(ridesOfPerson(run, 'Rider 1')).toEqual(['Rider 1', 'Rider 1#2', 'Rider 1#3']);
    expect(ledger.flags.duplicate).toBe(1);
  });

  test('a duplicate needs a matching id', async () => {
    const twice = async (header, ...ids) =>
      (
        await imported(
          saved([`pickup_time,dropoff_time,origin,destination${header}`, ...ids.map((id) => `0,60,a,b${id}`)]),
        )
      ).outcomes[1];
    expect(await twice('', '', '')).toBe('delivered');
    expect(await twice(',id', ',', ',')).toBe('delivered');
    expect(await twice(',id', ',NULL', ',NULL')).toBe('delivered');
    expect(await twice(',passenger,ride_id', ',Ann,1', ',Ann,2')).toBe('delivered');
    expect(await twice(',passenger,ride_id', ',Ann,1', ',Ann,1')).toBe('duplicate');
  });

  test('rides with ids of their own are found by their person', async () => {
    const rows = ['r1,Ann,0,60,a,b', 'r2,Bo,0,60,a,b', 'r3,Ann,90,120,b,a'];
    const { run } = await imported(saved(['ride_id,rider_id,pickup_time,dropoff_time,origin,destination', ...rows]));
    expect(ridesOfPerson(run, 'Ann')).toEqual(['r1', 'r3']);
  });

  test('units and totals are passed over with a note, and a wrong total is reported', async () => {
    const { warnings } = await imported(sample('units-and-total.csv'), onLine);
    expect(warnings).toMatch(/: passed over line 2 \(units\), line 5 \(a total\)\.$/);
    const wrong = await imported(saved([HEADER, 'A,0,60,a,b,2', HEADER, 'B,0,60,a,b,1', 'Total (2 rides),,,,,3.50']));
    expect(wrong.warnings).toContain('the total on line 5 is 3.50, but the rows above it add up to 3.00');
  });

  test('an unreadable row keeps its charge, until more than half are', async () => {
    const rows = [HEADER, 'A,0,60,a,b,2', 'B,soon,60,a,b,3'];
    const { outcomes, column } = await imported(saved(rows));
    expect([outcomes[1], column('line')[1], column('recorded_fare')[1]]).toEqual(['unreadable', '3', '3.00']);
    await expect(imported(saved([...rows, 'C,70,60,a,b,1']))).rejects.toThrow('2 of 3 rows cannot be read');
  });

  test.each(['one-bad-row', 'refunds', 'regular-rider'])('strict stops at %s.csv', async (name) => {
    await expect(imported(sample(`${name}.csv`), { table: { strict: true } })).rejects.toThrow(/\.csv, line [34]: /);
  });

  test('a party of 0 is taken as 1, and counted', async () => {
    const { column, warnings } = await imported(saved([`${HEADER},party_size`, 'A,0,60,a,a,2,0']));
    expect([column('status'), column('party_size')]).toEqual([['delivered'], ['1']]);
    expect(warnings).toContain('a party of 0 is taken as 1, in 1 row');
  });

  test('other columns are kept as text, and a dropped one is nowhere in the run', async () => {
    const file = saved([`${HEADER},Phone,code`, 'Ann,0,60,a,b,2,555-0100,007', 'Bo,0,60,a,b,2,,555-0101,008']);
    const { run, out } = await imported(file, { table: { drop: ['phone', 'passenger'] } });
    expect(receiptOf(run, '1').record.columns).toEqual({ origin: 'a', destination: 'b', fare: '2', code: '007' });
    expect(readFileSync(join(out, 'events.jsonl'), 'utf8')).not.toMatch(/555-|Ann|Phone/);
  });

  test('every row and cent of any table is accounted for', async () => {
    const cell = (...values) => fc.constantFrom(...values);
    const time = cell('07:00', '07:00', '07:01', '07:30', '23:59', '', 'x');
    const place = cell('0', '1', '7', '99', '');
    const who = [cell('V', 'W', ''), cell('A', 'A#2', 'B', ''), cell('', '', 'cancelled', 'rejected')];
    const row = fc.tuple(...who, time, time, place, place, cell('', '0', '1.5'), fc.integer({ min: -999, max: 9999 }));
    const header = 'vehicle,passenger,status,pickup_time,dropoff_time,origin,destination,km,fare';
    await fc.assert(
      fc.asyncProperty(fc.array(row, { minLength: 1 }), fc.boolean(), async (rows, withMap) => {
        const sound = rows.map((_, at) => `,sound ${at},,06:00,06:10,0,1,,0`);
        const lines = rows.map((cells) => [...cells.slice(0, -1), cells.at(-1) / 1000].join());
        const { summary } = await imported(saved([header, ...sound, ...lines]), withMap ? onLine : {});
        expect(summary.passengers).toBe(2 * rows.length);
        expect(summary.recordedRevenue).toBe(rows.reduce((sum, cells) => sum + cells.at(-1), 0) / 1000);
      }),
      { numRuns: 40 },
    );
  });
});

describe('money', () => {
  const charging = (...fares) =>
    saved(['pickup_time,dropoff_time,origin,destination,fare', ...fares.map((fare) => `0,60,a,b,${fare}`)]);

  test('a sign names the currency, and a dollar is USD with a warning', async () => {
    expect(await imported(sample('pounds.csv'))).toMatchObject({ summary: { currency: 'GBP' }, warnings: '' });
    const dollars = await imported(charging('$2'));
    expect([dollars.summary.currency, dollars.warnings]).toEqual(['USD', expect.stringContaining('taken to be USD')]);
    expect((await imported(charging('$2', '3 CAD'))).summary.currency).toBe('CAD');
    expect(await imported(charging('$2'), { tariff: { currency: 'aud' } })).toMatchObject({
      summary: { currency: 'AUD' },
      warnings: '',
    });
  });

  test('two currencies, or one that is in doubt, stop the import', async () => {
    await expect(imported(sample('two-currencies.csv'))).rejects.toThrow(/line 3: .*"£".* line 2 in "\$"/);
    await expect(imported(sample('pounds.csv'), { tariff: { currency: 'EUR' } })).rejects.toThrow('not in EUR');
    await expect(imported(charging('20 kr'))).rejects.toThrow('Name one with --currency');
  });
});

describe('times', () => {
  test('a ride may pass midnight', async () => {
    expect((await imported(sample('past-midnight.csv'), onLine)).durations).toEqual([600]);
  });

  test('a time zone makes durations right across a change of the clocks, and the warning suggests one', async () => {
    const file = sample('clocks-change.csv');
    expect((await imported(file, { ...onLine, table: { timeZone: 'America/New_York' } })).durations).toEqual([
      600, 600,
    ]);
    expect((await imported(file, onLine)).warnings).toContain('set timeZone');
  });

  const demandIn = async (file, more = '') => {
    const yaml = `network: { file: ${JSON.stringify(sample('line'))} }\ndemand: { file: ${JSON.stringify(file)}${more} }`;
    return (await prepareRun(await loadScenario(saved(yaml, 'scenario.yaml')))).demand;
  };

  test('demand from the wrong year is set aside', async () => {
    const rows = await demandIn(sample('wrong-year-demand.csv'));
    expect(rows.map((row) => row.reason)).toEqual([undefined, 'impossible_times', undefined]);
  });

  test('demand has a time zone too', async () => {
    const file = saved(['time,origin,destination', '2025-03-30 01:55,0,3', '2025-03-30 03:05,0,3']);
    const [first, second] = await demandIn(file, ', timeZone: Europe/Rome');
    expect(second.appears - first.appears).toBe(600);
  });
});

describe('places and lengths', () => {
  const POINTS = 'pickup_time,dropoff_time,pickup_lon,pickup_lat,dropoff_lon,dropoff_lat';
  const square = (id, name, west) => ({
    type: 'Feature',
    properties: { zone_id: id, name },
    geometry: {
      type: 'Polygon',
      coordinates: [
        [
          [west, 46],
          [west + 0.01, 46],
          [west + 0.01, 46.01],
          [west, 46.01],
          [west, 46],
        ],
      ],
    },
  });
  const zones = () =>
    saved(
      JSON.stringify({ type: 'FeatureCollection', features: [square(1, 'Old Town', 11), square(2, 'Docks', 11.02)] }),
      'zones.json',
    );

  test.each([
    ['trip_distance', {}, '3218.688', 'recorded'],
    ['Distance (km)', {}, '2000', 'recorded'],
    ['distance', { distanceUnit: 'ft' }, '0.61', 'recorded'],
    ['distance', {}, expect.stringMatching(/^1111\./), 'estimated'],
  ])('a 2 under %s with %j is a ride of %s m, %s', async (name, table, metres, source) => {
    const { column, summary, warnings } = await imported(saved([`${POINTS},${name}`, '0,600,11,46,11,46.01,2']), {
      table,
    });
    expect([column('ride_m'), column('ride_m_is'), summary.distances]).toEqual([[metres], [source], source]);
    expect(warnings.includes('has no unit')).toBe(source === 'estimated');
  });

  test('a unit may stand in the cell, or on a line of its own', async () => {
    const { column } = await imported(
      saved([`${POINTS},distance`, ',,,,,,km', '0,600,11,46,11,46,２', '0,600,11,46,11,46,1 mi']),
    );
    expect(column('ride_m')).toEqual(['2000', '1609.344']);
  });

  test('without vehicles, no figure pretends to know the fleet', async () => {
    const { summary, run } = await imported(saved([`${POINTS},fare`, '0,600,11,46,11,46.01,4', '0,600,0,0,11,46,4']));
    const unknown = { occupancy: null, pooledShare: null, meanWaitSeconds: null, detourRatio: null };
    expect(summary).toMatchObject({ delivered: 2, shuttles: 0, record: { vehicles: false }, ...unknown });
    expect(receiptSections(receiptOf(run, '2'))[0].rows.map((row) => row[2])).toEqual([
      'boarded at unknown',
      'alighted at 46, 11, after an unknown distance in 10 min',
    ]);
  });

  test("with vehicles and no map, a leg takes its length from its riders' own", async () => {
    const rows = ['V,0,600,a,c,6', 'V,300,600,b,c,3', 'V,700,900,c,c,1'];
    const { column, summary } = await imported(
      saved(['vehicle,pickup_time,dropoff_time,origin,destination,km', ...rows]),
    );
    expect([column('fare'), summary.loadedKm]).toEqual([['4.50', '1.50', '1.00'], 7]);
  });

  test('zones have names and shapes, and one with no shape is still a place', async () => {
    const file = saved(['pickup_time,dropoff_time,pickup_zone,dropoff_zone', '0,600,1.0,docks', '0,600,2,9']);
    const { run, column } = await imported(file, { table: { zones: zones() } });
    expect(run.map()).toMatchObject({
      nodes: { id: ['1', '2', '9'] },
      unplaced: [2],
      zones: [{ name: 'Old Town' }, { name: 'Docks' }],
    });
    expect(receiptOf(run, '1').request).toMatchObject({ fromName: 'Old Town', toName: 'Docks' });
    expect(column('ride_m').map(Math.round)).toEqual([1549, 0]);
    expect(column('ride_m_is')).toEqual(['estimated', 'unknown']);
  });

  test('a point that is nowhere near the others is unknown, and counted', async () => {
    const { warnings, column } = await imported(
      saved([POINTS, '0,600,11,46,11,46.01', '0,600,11,46,101,1', '0,600,11,46,400,46']),
    );
    expect(column('ride_m_is')).toEqual(['estimated', 'unknown', 'unknown']);
    expect(warnings).toContain('out of range at 2 ends of rides');
  });

  test('a column of kinds of vehicle is refused', async () => {
    const file = saved(['vehicle,pickup_time,dropoff_time,origin,destination', ...Array(1001).fill('van,0,60,a,b')]);
    await expect(imported(file)).rejects.toThrow('vehicle van has over 1,000 rides under way');
  });

  test('a point is in the zone around it', async () => {
    const { run } = await imported(saved([POINTS, '0,600,11.025,46.005,11.015,46.005']), { table: { zones: zones() } });
    const [{ originZone, destinationZone }] = run.find({ types: ['RideRequested'] });
    expect([originZone, destinationZone]).toEqual(['2', undefined]);
  });

  test('on a map, a point goes to the nearest point of a street, or to the nearest node', async () => {
    const file = saved(['pickup_time,dropoff_time,from_x,from_y,to_x,to_y', '0,600,400,10,2700,0']);
    expect((await imported(file, onLine)).column('ride_m')).toEqual(['2300']);
    expect((await imported(file, { ...onLine, table: { snap: 'node' } })).column('ride_m')).toEqual(['3000']);
  });
});

describe("an operator's own export", () => {
  const PLACES = 'origin,destination';

  test('dates stand in their own column, times have no colon, and statuses are codes', async () => {
    const { outcomes, column, summary, warnings } = await imported(
      saved([
        'Client ID,Service Date,Status,PU Time,DO Time,Pickup Address,Dropoff Address,Vehicle No.,Fare Collected',
        '7,3/14/2024,P,0730,0750,1 Elm St,Clinic,V1,3.00',
        '7,3/15/2024,P,2350,0010,Clinic,1 Elm St,V1,Free',
        '8,3/15/2024,CD,,,2 Oak St,Clinic,,1.00',
      ]),
    );
    expect([outcomes, warnings]).toEqual([['delivered', 'delivered', 'cancelled'], '']);
    expect([column('boarded_s'), column('alighted_s')]).toEqual([
      ['27000', '172200', ''],
      ['28200', '173400', ''],
    ]);
    expect([column('person'), summary.shuttles, summary.recordedRevenue]).toEqual([['7', '7', '8'], 1, 4]);
  });

  test('four digits are still seconds where they may be', async () => {
    const { durations } = await imported(saved([`pickup_time,dropoff_time,${PLACES}`, '1000,1200,a,b']));
    expect(durations).toEqual([200]);
  });

  test.each([
    ['Duration (min)', '12.5'],
    ['duration', '0:12:30'],
    ['duration_s', '750'],
  ])('%s of %s is 750 s', async (name, cell) => {
    expect((await imported(saved([`pickup_time,${name},${PLACES}`, `07:00,${cell},a,b`]))).durations).toEqual([750]);
  });

  test('a vehicle may come before the time that was booked, and fares may be in cents', async () => {
    const file = saved([
      `Requested Pickup Time,Actual Pickup Time,Actual Dropoff Time,${PLACES},fare_cents`,
      '07:05,07:00,07:10,a,b,250',
    ]);
    expect((await imported(file)).summary).toMatchObject({ delivered: 1, meanWaitSeconds: 0, recordedRevenue: 2.5 });
  });

  test('a column that looks important, and is not read, is named', async () => {
    const file = saved([
      `Run Date,pickup_time,dropoff_time,${PLACES},Amount Due,Vehicle Type`,
      '2024-03-14,07:00,07:10,a,b,3,van',
    ]);
    expect((await imported(file)).warnings.match(/read as \w+\. If "[^"]+"/g)).toEqual([
      'read as date. If "Run Date"',
      'read as fare. If "Amount Due"',
    ]);
    expect((await imported(file, { table: { columns: { date: 'Run Date', fare: '' } } })).warnings).toBe('');
  });

  test.each([
    ['Z', 'Z', true],
    ['-04:00', '-05:00', true],
    ['+01:00', '+01:00', false],
  ])('offsets of %s and %s leave the local clock in doubt: %s', async (one, other, doubted) => {
    const file = saved([`pickup_time,dropoff_time,${PLACES}`, `2024-11-03T01:00${one},2024-11-03T01:10${other},a,b`]);
    expect((await imported(file)).warnings.includes('name its zone')).toBe(doubted);
    expect((await imported(file, { table: { timeZone: 'America/New_York' } })).warnings).toBe('');
  });

  test('a record with no places is read once the user says so, and its narration invents no fare', async () => {
    const file = saved(['pickup_time,dropoff_time,fare', '0,600,4']);
    await expect(imported(file)).rejects.toThrow('give an empty name');
    const { run } = await imported(file, { table: { columns: { origin: '', destination: '' } } });
    expect(run.find({ passenger: '1' }).map((event) => describeEvent(event, run))).toEqual([
      'Passenger 1 asked for a ride from unknown to unknown.',
      'Passenger 1 set off, to arrive at 00:10:00.',
      'Passenger 1 arrived; the operator charged 4.00 EUR.',
    ]);
  });

  test.each([
    ["the features' own ids", (id) => ({ id, properties: { name: `Zone ${id}` } })],
    ['a column of any name', (id) => ({ properties: { OBJECTID: id - 100, BEZ_NR: id, name: `Zone ${id}` } })],
  ])('zones are matched by %s', async (_, feature) => {
    const features = [101, 102].map((id) => ({
      ...feature(id),
      geometry: { type: 'Point', coordinates: [id / 10, 46] },
    }));
    const zones = saved(JSON.stringify({ type: 'FeatureCollection', features }), 'zones.json');
    const { run } = await imported(saved(['pickup_time,dropoff_time,from_zone,to_zone', '0,600,102,101']), {
      table: { zones },
    });
    expect(receiptOf(run, '1').request).toMatchObject({ fromName: 'Zone 102', toName: 'Zone 101' });
  });
});

describe('published layouts', () => {
  test.each([
    [
      'vendor_name,Trip_Pickup_DateTime,Trip_Dropoff_DateTime,Passenger_Count,Trip_Distance,Start_Lon,Start_Lat,End_Lon,End_Lat,Fare_Amt',
      'VTS,2009-01-04 02:52:00,2009-01-04 03:02:00,1,2,-73.99,40.72,-73.99,40.69,9',
      'America/New_York',
    ],
    [
      'vendor_id, pickup_datetime, dropoff_datetime, trip_distance, pickup_longitude, pickup_latitude, dropoff_longitude, dropoff_latitude, fare_amount, mta_tax',
      'CMT,2014-01-09 20:45:25,2014-01-09 20:55:25,2,0,0,-73.98,40.73,9,0.5',
      'America/New_York',
    ],
    [
      'hvfhs_license_num,request_datetime,pickup_datetime,dropoff_datetime,PULocationID,DOLocationID,trip_miles,trip_time,base_passenger_fare',
      'HV0003,2023-01-01 00:30:00,2023-01-01 00:20:00,2023-01-01 00:30:00,48,68,2,600,9',
      'America/New_York',
    ],
    [
      'Trip ID,Taxi ID,Trip Start Timestamp,Trip End Timestamp,Trip Seconds,Trip Miles,Pickup Community Area,Dropoff Community Area,Fare,Pickup Centroid Latitude,Pickup Centroid Longitude',
      'a1,t1,01/02/2024 11:45:00 PM,01/02/2024 11:45:00 PM,600,2,8,,$9.00,41.89,-87.63',
      'America/Chicago',
    ],
  ])('%s', async (header, row, timeZone) => {
    const { summary, durations, column } = await imported(saved([header, row]));
    expect(summary).toMatchObject({ delivered: 1, currency: 'USD', recordedRevenue: 9, calendar: { timeZone } });
    expect([durations, column('ride_m')]).toEqual([[600], ['3218.688']]);
  });

  test.for([
    ['taxis-2019-03.csv', 6500, 85_761.87, { refund: 10 }],
    ['green_tripdata_2020-04.parquet', 35_644, 591_497.91, { refund: 122, impossible_times: 13 }],
  ])("New York's %s has %d rows and %d USD", async ([name, passengers, recordedRevenue, setAside], context) => {
    const out = join(scratchFolder(), 'run');
    const summary = await importRun(needsData(context, `nyc/${name}`), { out });
    expect(summary).toMatchObject({ passengers, recordedRevenue, currency: 'USD', record: { setAside } });
    expect((await verifyFolder(out)).fault).toBeNull();
    expect(openRun(out).map().zones).toHaveLength(260);
  });
});
