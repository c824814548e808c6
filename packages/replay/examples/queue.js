import { formatClock } from '@shuttles/core';
import { streamFigures } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';

streamFigures(openRun(process.argv[2]), { every: 600, follow: true }).subscribe(({ time, waiting, riding }) =>
  console.log(`${formatClock(time)}  ${waiting} waiting, ${riding} riding`),
);
