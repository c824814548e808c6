import { seatsTaken } from '@shuttles/core';
import { streamShuttle } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { lastValueFrom, map, max } from 'rxjs';

const loads = streamShuttle(openRun(process.argv[2]), '1').pipe(map(({ shuttle }) => seatsTaken(shuttle)));
console.log(`Shuttle 1 carried at most ${await lastValueFrom(loads.pipe(max()))} people.`);
