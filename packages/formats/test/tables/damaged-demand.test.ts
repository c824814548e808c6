import { gzipSync } from 'node:zlib';
import { damaged, unlessRefused } from '#testing/damaged-bytes.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { decodeEvent, isUnroutable } from '@shuttles/core';
import { nextStep } from '@shuttles/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDemand } from '../../src/index.js';
import { fileWith, street, workbook } from './samples.js';

const NODES = 'id,time,origin,destination,party_size,give_up,booked_at\nA,100.5,0,2,2,900,0\n"B, b",07:15,1,3,,,\n';
const PLACES = `time;arrive_by;origin_lon;origin_lat;destination_lon;destination_lat
25/03/2026 08:00 +01:00;09:00;11,001;46,0;11,026;46,0
01/04/2026 08:00 +02:00;;11,013;46,001;11,039;46,0`;
const SHEET = workbook({
  S: [
    ['id', 'time', 'origin', 'destination'],
    ['A', { days: 46085.5 }, 0, 2],
  ],
});

/** Whether a row could stand in a log. */
function fitsAnEvent(row) {
  const direct = { directMetres: 0, directSeconds: 0, soloMicros: 0 };
  const fact = isUnroutable(row) ? { type: 'RequestRejected', ...row } : { type: 'RideRequested', ...row, ...direct };
  const [event] = nextStep({ seq: 0, step: 0 }, row.appears, [fact]);
  return decodeEvent({ ...event, hash: '0'.repeat(64) })._tag === 'Right';
}

test.each([
  ['text', [NODES, PLACES]],
  ['binary', [gzipSync(NODES), Buffer.from(`\ufeff${PLACES}`, 'utf16le'), SHEET]],
])('damaged %s demand gives sound rows or an InputError', async (_, files) => {
  const folder = scratchFolder();
  await fc.assert(
    fc.asyncProperty(damaged(...files), async (bytes) => {
      const path = fileWith(bytes, 'trips', folder);
      const demand = await unlessRefused(readDemand(path, street, { patience: 900, maxSnap: 250 }));
      expect(demand?.rows.filter((row) => !fitsAnEvent(row)) ?? []).toEqual([]);
    }),
    { numRuns: 400 },
  );
});
