import { setTimeout as sleep } from 'node:timers/promises';
import type { World } from '@shuttles/sim/internal';
import type { HailService } from '../hails/hail-service.js';
import type { Roster } from '../roster.js';
import type { LiveRecorder } from './recording.js';
import type { RemoteFleet } from './remote-fleet.js';

const TICK_MILLISECONDS = 10;

/** How well the fleet kept up, in wall-clock terms, since `live` last started. */
export interface Pace {
  readonly events: number;
  readonly wallSeconds: number;
  readonly eventsPerSecond: number;
  /** The longest that a step was recorded after it was due. */
  readonly worstLagSeconds: number;
}

export interface ClockParts {
  readonly world: World;
  readonly fleet: RemoteFleet;
  readonly recording: LiveRecorder;
  readonly roster: Roster;
  readonly hails: HailService;
}

/** Lets the world's time pass at `speed`. After a hold-up nothing is skipped: it hurries until it has caught up. */
export class Clock {
  /** All that was due before this moment has been recorded. */
  time: number;

  constructor(
    private readonly parts: ClockParts,
    private readonly speed: number,
  ) {
    this.time = parts.world.time;
  }

  async runToTheEnd(onTick: () => void): Promise<Pace> {
    const { world, fleet, recording, roster, hails } = this.parts;
    const start = { wall: performance.now(), time: this.time, seq: world.state.seq };
    const elapsed = (): number => (performance.now() - start.wall) / 1000;
    let worstLagSeconds = 0;
    while (!world.state.finished) {
      await roster.waitForWorkers();
      hails.admit(world, this.time);
      const due = start.time + elapsed() * this.speed;
      const task = world.next(due);
      if (task === null) {
        this.time = due;
        await sleep(TICK_MILLISECONDS);
      } else {
        await recording.add(world.record(await fleet.perform(task)));
        hails.announce();
        this.time = Math.max(this.time, task.time);
        worstLagSeconds = Math.max(worstLagSeconds, elapsed() - (this.time - start.time) / this.speed);
      }
      onTick();
    }
    hails.admit(world, this.time);
    const [events, wallSeconds] = [world.state.seq - start.seq, elapsed()];
    return { events, wallSeconds, eventsPerSecond: events / wallSeconds, worstLagSeconds };
  }
}
