import { DAY, formatTime, localTime, parseTime } from '@shuttles/core/internal';
import { OctagonPause, Pause, Play, Rewind, StepBack, StepForward } from 'lucide-react';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { IconButton } from '../parts/buttons.js';
import { clockAt, count } from '../parts/wording.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { useCalendar, useLatest, useRun, useSession } from '../session/hooks.js';
import { ActivityChart } from './activity-chart.js';
import { BreakpointBar } from './breakpoint-bar.js';

const SPEEDS = [1, 5, 15, 30, 60, 120, 300, 900];
const SPEEDS_FOR_DAYS = [...SPEEDS, 3600, 21_600];
const SKIP_SECONDS = 60;
const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

/** A click lets one type the time to go to. */
function Clock({ time }: { time: number }): ReactNode {
  const { player } = useSession();
  const calendar = useCalendar();
  const [typing, setTyping] = useState(false);
  useShortcuts({ g: () => setTyping(true) });
  function press({ key, currentTarget: field }: KeyboardEvent<HTMLInputElement>): void {
    if (key === 'Escape') setTyping(false);
    if (key !== 'Enter') return field.setCustomValidity('');
    // A time alone is one of the day that is shown.
    const day = calendar && /^\s*\d+:/.test(field.value) ? `${localTime(calendar, time).date} ` : '';
    const wanted = parseTime(day + field.value.trim(), calendar);
    field.setCustomValidity(wanted === undefined ? `Write a time as ${formatTime(time, calendar)}.` : '');
    if (wanted === undefined) return void field.reportValidity();
    player.seek({ time: wanted });
    setTyping(false);
  }
  const local = calendar && localTime(calendar, time);
  return (
    <>
      {local && (
        <span title={calendar.timeZone ?? undefined}>
          {WEEKDAYS[local.weekday - 1]} {local.date}
        </span>
      )}
      {typing ? (
        <input
          type="search"
          aria-label="Go to"
          autoFocus
          defaultValue={formatTime(time, calendar)}
          onFocus={(event) => event.target.select()}
          onBlur={() => setTyping(false)}
          onKeyDown={press}
        />
      ) : (
        <button aria-label="Go to a time" title="Go to a time (G)" onClick={() => setTyping(true)}>
          <time role="timer" aria-label="Clock">
            {clockAt(time, calendar)}
          </time>
        </button>
      )}
    </>
  );
}

function Transport(): ReactNode {
  const session = useSession();
  const { player } = session;
  const { time, seq, playing, speed } = useLatest(session.moment);
  const { length } = useLatest(useRun().extent);
  const { when } = useLatest(session.view);
  const speeds = player.span.end - player.span.start > 2 * DAY ? SPEEDS_FOR_DAYS : SPEEDS;
  const toggleBreakpoint = (): void => session.choose({ when: when === undefined ? '' : undefined });

  const step = (events: number): void => session.inspect(player.seq + events);
  const skip = (minutes: number): void => player.seek({ time: player.time + minutes * SKIP_SECONDS });
  const setSpeed = (wanted: number | undefined): void => player.setSpeed(wanted ? wanted * Math.sign(speed) : speed);
  const shiftSpeed = (notches: number): void => setSpeed(speeds[speeds.indexOf(Math.abs(speed)) + notches]);
  const playOrPause = (): void => (player.playing ? player.pause() : session.toggle(1));
  useShortcuts({
    ' ': playOrPause,
    b: toggleBreakpoint,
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
        <Clock time={time} />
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
        <IconButton
          icon={OctagonPause}
          label="Break on a condition"
          shortcut="B"
          className={when === undefined ? '' : 'active'}
          onClick={toggleBreakpoint}
        />
        <select
          aria-label="Speed"
          title="Speed ([ and ])"
          value={Math.abs(speed)}
          onChange={(event) => setSpeed(Number(event.target.value))}
        >
          {speeds.map((times) => (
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
  const { when } = useLatest(useSession().view);
  return (
    <>
      {when !== undefined && <BreakpointBar when={when} />}
      <section className="timeline" aria-label="Timeline">
        <Transport />
        <ActivityChart />
      </section>
    </>
  );
}
