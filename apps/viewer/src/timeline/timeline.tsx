import { formatClock } from '@shuttles/core';
import { Pause, Play, Rewind, StepBack, StepForward } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../parts/buttons.js';
import { count } from '../parts/numbers.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { useLatest, useRun, useSession } from '../session/hooks.js';
import { ActivityChart } from './activity-chart.js';

const SPEEDS = [1, 5, 15, 30, 60, 120, 300, 900];
const SKIP_SECONDS = 60;

function Transport(): ReactNode {
  const session = useSession();
  const { player } = session;
  const { time, seq, playing, speed } = useLatest(session.moment);
  const { length } = useLatest(useRun().extent);

  const step = (events: number): void => session.inspect(player.seq + events);
  const skip = (minutes: number): void => player.seek({ time: player.time + minutes * SKIP_SECONDS });
  const setSpeed = (wanted: number | undefined): void => player.setSpeed(wanted ? wanted * Math.sign(speed) : speed);
  const shiftSpeed = (notches: number): void => setSpeed(SPEEDS[SPEEDS.indexOf(Math.abs(speed)) + notches]);
  const playOrPause = (): void => (player.playing ? player.pause() : session.toggle(1));
  useShortcuts({
    ' ': playOrPause,
    r: () => session.toggle(-1),
    ArrowLeft: ({ shiftKey }) => (shiftKey ? skip(-1) : step(-1)),
    ArrowRight: ({ shiftKey }) => (shiftKey ? skip(1) : step(1)),
    PageUp: () => skip(-10),
    PageDown: () => skip(10),
    Home: () => player.seek({ seq: 1 }),
    End: () => player.seek({ seq: Infinity }),
    '[': () => shiftSpeed(-1),
    ']': () => shiftSpeed(1),
  });

  return (
    <div className="transport">
      <div className="now">
        <time role="timer" aria-label="Clock">
          {formatClock(time)}
        </time>
        <span className="muted">
          Event {count(seq)} of {count(length)}
        </span>
      </div>
      <div className="keys">
        <IconButton
          icon={Rewind}
          label="Reverse"
          shortcut="R"
          className={playing && speed < 0 ? 'active' : ''}
          onClick={() => session.toggle(-1)}
        />
        <IconButton icon={StepBack} label="Previous event" shortcut="←" onClick={() => step(-1)} />
        <IconButton
          icon={playing ? Pause : Play}
          label={playing ? 'Pause' : 'Play'}
          shortcut="Space"
          className="primary"
          onClick={playOrPause}
        />
        <IconButton icon={StepForward} label="Next event" shortcut="→" onClick={() => step(1)} />
        <select
          aria-label="Speed"
          title="Speed ([ and ])"
          value={Math.abs(speed)}
          onChange={(event) => setSpeed(Number(event.target.value))}
        >
          {SPEEDS.map((times) => (
            <option key={times} value={times}>
              {times}×
            </option>
          ))}
        </select>
      </div>
    </div>
  );
}

export function Timeline(): ReactNode {
  return (
    <section className="timeline" aria-label="Timeline">
      <Transport />
      <ActivityChart />
    </section>
  );
}
