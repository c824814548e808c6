import { needsData } from '#testing/needs.ts';
import { describe, expect, test } from 'vitest';
import { readDemand, readMap } from '../../src/index.js';
import { demandOf, refusalOf, street } from './samples.js';

const COORDINATES = 'id,time,origin_lon,origin_lat,destination_lon,destination_lat\n';

test('every column of a row is read', async () => {
  const header = 'id,time,origin,destination,arrive_by,give_up,party_size,booked_at,cancel_at';
  expect(await demandOf(`${header}\nA,500,1,3,900,700,2,100,600`)).toEqual({
    rows: [
      {
        passenger: 'A',
        row: 0,
        party: 2,
        appears: 500,
        origin: 1,
        destination: 3,
        x: 1000,
        y: 0,
        givesUp: 700,
        arriveBy: 900,
        bookedAt: 100,
        cancelsAt: 600,
      },
    ],
    warnings: [],
  });
});

test('booked at 07:00 for 09:00 with 10 minutes of patience, one gives up at 09:10', async () => {
  const { rows } = await demandOf('time,booked_at,origin,destination\n09:00,07:00,0,1', { patience: 600 });
  expect(rows[0]).toMatchObject({ bookedAt: 25200, appears: 32400, givesUp: 33000 });
});

test('ids stay text, and rows stay in file order', async () => {
  const ids = ['007', '7', '12345678901234567890', '__proto__', '=1+1', 'NA'];
  const { rows } = await demandOf(`id,time,origin,destination\n${ids.map((id, n) => `${id},${9 - n},0,1`).join('\n')}`);
  expect(rows.map((row) => [row.passenger, row.row])).toEqual(ids.map((id, n) => [id, n]));
});

describe('column names', () => {
  test("FleetPy's, with a reservation", async () => {
    const header = 'rq_time,earliest_pickup_time,start,end,request_id,number_passenger';
    const { rows } = await demandOf(`${header}\n10,10,0,1,5,1\n20,600,1;-1;-1,2.0,6,3`);
    expect(rows).toMatchObject([
      { passenger: '5', appears: 10, bookedAt: null },
      { passenger: '6', appears: 600, bookedAt: 20, origin: 1, destination: 2, party: 3 },
    ]);
  });

  test("New York's, whose rows are numbered", async () => {
    const header =
      'VendorID,tpep_pickup_datetime,passenger_count,pickup_longitude,pickup_latitude,dropoff_longitude,dropoff_latitude';
    const { rows } = await demandOf(`${header}\n2,2015-01-15 14:00:41 +00:00,5,11,46,11.026,46`);
    expect(rows).toMatchObject([{ passenger: '1', appears: 50441, party: 5, origin: 0, destination: 2 }]);
  });

  test('a mapping comes before the usual names', async () => {
    const columns = { id: 'Kunde', time: 'start', origin: 'Von', destination: 'Nach', party_size: '' };
    const { rows } = await demandOf('Fahrten\nid;Kunde;Start;Von;Nach;party_size\nx;A;5;0;1;many', { columns });
    expect(rows).toMatchObject([{ passenger: 'A', appears: 5, origin: 0, destination: 1, party: 1 }]);
  });

  test('a missing column names the mapping', async () => {
    const content = 'when,origin,destination\n0,0,1';
    expect(await refusalOf(demandOf(content))).toMatch(/no column for time.*"when".*\n.*demand\.columns\.time/);
    expect(await refusalOf(demandOf(content, { columns: { time: 'wen' } }))).toContain('no column for "wen"');
    expect(await refusalOf(demandOf(content, { columns: { tim: 'when' } }))).toContain(
      'demand.columns.tim: there is no',
    );
  });
});

describe('coordinates', () => {
  test('someone beside a long road stands where they are, and starts at the nearest node', async () => {
    const [row] = (await demandOf(`${COORDINATES}A,0,11.0077,46.0009,11.039,46`)).rows;
    expect(row).toMatchObject({ origin: 1, destination: 3 });
    expect([Math.round(row.x), Math.round(row.y)]).toEqual([596, 100]);
  });

  test('swapped ones stop, until a setting settles it', async () => {
    const content = `${COORDINATES}A,0,46,11,46,11.026`;
    expect(await refusalOf(demandOf(content))).toMatch(/line 2: .*look swapped.*\nSet demand\.swapCoordinates/);
    expect((await demandOf(content, { swapCoordinates: true })).rows).toMatchObject([{ origin: 0, destination: 2 }]);
    expect((await demandOf(content, { swapCoordinates: false })).rows).toMatchObject([{ reason: 'off_map' }]);
  });

  test('11.026 between tabs is no eleven thousand degrees', async () => {
    const { rows } = await demandOf(`${COORDINATES}A,0,11.013,46.001,11.026,46.001`.replaceAll(',', '\t'));
    expect(rows).toMatchObject([{ origin: 1, destination: 2 }]);
  });

  test('they must be degrees, on a map that is tied to the Earth', async () => {
    expect(await refusalOf(demandOf(`${COORDINATES}A,0,663278,5104539,11,46`))).toContain('is out of range');
    const floating = { ...street, crs: null };
    expect(await refusalOf(demandOf(`${COORDINATES}A,0,11,46,11,46`, {}, floating))).toContain('where on Earth');
  });
});

test('rows that cannot be trips stay, with their reasons, and are counted in one warning', async () => {
  const { rows, warnings } = await demandOf(
    [
      'id,time,origin,destination,origin_lon,origin_lat,party_size,give_up',
      'far,0,,1,11,46.003,,',
      'unknown,0,0,99,,,,',
      'still,0,1,1,,,,',
      'nobody,0,0,1,,,0,',
      'gone,60,0,1,,,,30',
      'fine,0,0,1,,,,',
    ].join('\n'),
  );
  expect(rows.map((row) => [row.reason, row.detail])).toEqual([
    ['off_map', 'the origin (longitude 11, latitude 46.003) is over 250 m from any road'],
    ['off_map', 'the destination, node "99", is not on the map'],
    ['same_place', 'origin and destination are both node 1'],
    ['no_passengers', 'the party has 0 people'],
    ['impossible_times', 'give_up (00:00:30) is before time (00:01:00)'],
    [undefined, undefined],
  ]);
  expect(warnings).toEqual([expect.stringContaining('5 of 6 rows cannot be trips and are unroutable (2 off_map, 1 s')]);
});

test('the New York taxi file gives 18,821 rows on the Midtown map', async (context) => {
  const { map } = await readMap(needsData(context, 'osm/midtown-manhattan.osm.pbf'));
  const file = needsData(context, 'nyc/nyc-yellow-2015-01-15.csv');
  const { rows, warnings } = await readDemand(file, map, { patience: 900, maxSnap: 250 });
  expect(rows).toHaveLength(18_821);
  expect(rows.filter((row) => row.reason === 'no_passengers')).toHaveLength(9);
  expect(rows.filter((row) => row.reason === undefined).length).toBeGreaterThan(3000);
  expect(warnings).toHaveLength(1);
});
