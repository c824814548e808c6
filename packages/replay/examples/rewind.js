import { formatClock } from '@shuttles/core';
import { Player } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';

const run = openRun(process.argv[2]);
const player = new Player(run, { speed: -1200 });
player.seekTime(run.started.time + 600);
player.moments.subscribe(({ time, state }) => console.log(formatClock(time), state.passengers.size, 'trips under way'));
player.play();
