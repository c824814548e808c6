import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '#testing/scratch.ts';
import { InputError } from '@shuttles/core';
import { strToU8, zipSync } from 'fflate';
import { readDemand } from '../../src/index.js';

/** A two-way street of five nodes, 1 km and 100 s apart, running east from 11° E, 46° N. */
export const street = {
  format: 1,
  credit: null,
  crs: '+proj=tmerc +lat_0=46 +lon_0=11 +ellps=WGS84 +units=m',
  nodes: { id: ['0', '1', '2', '3', '1004'], x: [0, 1000, 2000, 3000, 4000], y: [0, 0, 0, 0, 0] },
  edges: {
    from: [0, 1, 2, 3, 1, 2, 3, 4],
    to: [1, 2, 3, 4, 0, 1, 2, 3],
    metres: Array(8).fill(1000),
    seconds: Array(8).fill(100),
    bends: Array(8).fill([]),
  },
};

export function fileWith(content: string | Uint8Array, name = 'trips.csv', folder = scratchFolder()) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

export const demandOf = (content: string | Uint8Array, options = {}, map = street) =>
  readDemand(fileWith(content), map, { patience: 900, maxSnap: 250, ...options });

/** The message of the InputError that a reading ends in. */
export async function refusalOf(reading: Promise<unknown>) {
  const error = await reading.then(
    () => new Error('the file was accepted'),
    (thrown) => thrown,
  );
  if (error instanceof InputError) return error.message;
  throw error;
}

function cellXml(value, address: string) {
  if (typeof value === 'string') return `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
  if (typeof value === 'number') return `<c r="${address}"><v>${value}</v></c>`;
  return value === null ? '' : `<c r="${address}" s="1"><v>${value.days}</v></c>`;
}

const rowsXml = (rows) =>
  rows
    .map((cells, row) => {
      const xml = cells.map((value, column) => cellXml(value, `${'ABCDEFGHIJ'[column]}${row + 1}`));
      return `<row r="${row + 1}">${xml.join('')}</row>`;
    })
    .join('');

/** An .xlsx file. A sheet is its rows, or their XML; `{ days }` is a cell formatted as a date. */
export function workbook(sheets: Record<string, unknown[][] | string>) {
  const each = (xml) => Object.keys(sheets).map(xml).join('');
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const files = {
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${each((name, n) => `<sheet name="${name}" r:id="s${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, n) => `<Relationship Id="s${n}" Type="${type}/worksheet" Target="worksheets/${n}.xml"/>`)}<Relationship Id="t" Type="${type}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
  };
  Object.values(sheets).forEach((rows, n) => {
    const xml = typeof rows === 'string' ? rows : rowsXml(rows);
    files[`xl/worksheets/${n}.xml`] = `<worksheet><sheetData>${xml}</sheetData></worksheet>`;
  });
  const entries = Object.entries(files).map(([name, xml]) => [name, strToU8(xml)]);
  return zipSync(Object.fromEntries(entries), { level: 0, mtime: '2020-01-01' });
}

export const FLEETPY_USERS = `request_id,number_passenger,rq_time,earliest_pickup_time,start,end,decision_time,fare
0,1,0,0,1;-1;-1,3;-1;-1,,250
1,2,50,50,2;-1;-1,3;-1;-1,,100
2,1,60,60,0;-1;-1,3;-1;-1,70,
`;

export const FLEETPY_TASKS = `vehicle_id,status,start_time,end_time,start_pos,end_pos,driven_distance,rq_boarding,rq_alighting,route
7,route,0,100,0;-1;-1,1;-1;-1,1001,,,0;1
7,boarding,100,110,1;-1;-1,1;-1;-1,0,0,,
7,route,110,150,1;-1;-1,1;2;0.4,400,,,1
7,route,150,210,1;2;0.4,2;-1;-1,602,,,1;2
7,boarding,210,220,2;-1;-1,2;-1;-1,0,1,,
7,route,220,320,2;-1;-1,3;-1;-1,1003,,,2;3
7,boarding,320,330,3;-1;-1,3;-1;-1,0,,0;1,
`;

export function fleetPyFolder(users: string | Uint8Array = FLEETPY_USERS, tasks: string | Uint8Array = FLEETPY_TASKS) {
  const folder = scratchFolder();
  fileWith(users, '1_user-stats.csv', folder);
  fileWith(tasks, '2-0_op-stats.csv', folder);
  return folder;
}
