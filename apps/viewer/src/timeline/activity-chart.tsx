import { DAY, formatTime, localTime, type Calendar } from '@shuttles/core/internal';
import type { RunningFigures } from '@shuttles/replay';
import { max, range } from 'd3-array';
import { area } from 'd3-shape';
import { useEffect, useMemo, useRef, type ReactNode } from 'react';
import { along, clockAt, count } from '../parts/wording.js';
import type { TimeSpan } from '../queries/lookups.js';
import { useCalendar, useLatest, useReceipt, useRun, useSession } from '../session/hooks.js';

const [MINUTE, HOUR] = [60, 3600];
const STEPS = [1, 2, 5, 10, 15, 30].map((step) => step * MINUTE).concat([1, 2, 3, 6, 12].map((step) => step * HOUR));

/** Round local times within a span: about `most` of them, or fewer. In a dated run, midnight shows its date. */
function ticksOf(
  { start, end }: TimeSpan,
  calendar: Calendar | undefined,
  most: number,
): { time: number; label: string }[] {
  const least = (end - start) / most;
  const step = STEPS.find((seconds) => seconds >= least) ?? Math.ceil(least / DAY) * DAY;
  const round = Math.min(step, DAY);
  const ofDay = (time: number): number => (calendar ? localTime(calendar, time).seconds : time);
  // Past a change of the clocks, whole steps fall an hour off.
  const rounded = (time: number): number => time + Math.round(ofDay(time) / round) * round - ofDay(time);
  const times = range(rounded(start), end + HOUR, round)
    .filter((_, at) => at % (step / round) === 0)
    .map(rounded);
  return [...new Set(times)]
    .filter((time) => time >= start && time < end)
    .map((time) => ({
      time,
      label: calendar && ofDay(time) === 0 ? localTime(calendar, time).date : clockAt(time, calendar).slice(0, -3),
    }));
}

const SERIES = ['riding', 'waiting'] as const;

function Curves({ start, end }: TimeSpan): ReactNode {
  const { overview, header } = useRun();
  const samples = useLatest(overview).activity.filter(({ time }) => time >= start && time <= end);
  const series = header.started.record?.requestTimes === false ? SERIES.slice(0, 1) : SERIES;
  const peak = max(samples, ({ waiting, riding }) => Math.max(waiting, riding)) ?? 0;
  return (
    <>
      <svg viewBox="0 0 1000 100" preserveAspectRatio="none" role="img" aria-label="Waiting and riding over time">
        {series.map((name) => {
          const shape = area<RunningFigures>()
            .x(({ time }) => (1000 * (time - start)) / (end - start || 1))
            .y0(100)
            .y1((sample) => 100 - (70 * sample[name]) / (peak || 1));
          return (
            <g key={name} className={name}>
              {name === 'riding' && <path className="area" d={shape(samples) ?? ''} />}
              <path className="line" d={shape.lineY1()(samples) ?? ''} />
            </g>
          );
        })}
      </svg>
      <div className="key">
        <span>
          <i className="dot riding" /> Riding
        </span>
        {series.includes('waiting') && (
          <span>
            <i className="dot diamond" /> Waiting
          </span>
        )}
        {peak > 0 && <span>Scale 0–{count(peak)}</span>}
      </div>
    </>
  );
}

/** When the selected passenger waited, and when they rode. */
function TripSpan({ start, end }: TimeSpan): ReactNode {
  const { passenger } = useLatest(useSession().view);
  const receipt = useReceipt(passenger);
  if (!receipt?.request || receipt.request.appears < start || receipt.request.appears > end) return null;
  const ended = receipt.outcome?.time ?? end;
  const boarded = receipt.boarded?.time ?? ended;
  const spans = [
    ['waiting', receipt.request.appears, boarded],
    ['riding', boarded, ended],
  ] as const;
  return spans.map(
    ([series, from, to]) =>
      to > from && (
        <i
          key={series}
          className={`span ${series}`}
          style={{ left: along(from, start, end), width: along(start + to - from, start, end) }}
        />
      ),
  );
}

/** The playhead moves at every frame, so it goes round React. */
function Scrubber({ start, end }: TimeSpan): ReactNode {
  const { player } = useSession();
  const calendar = useCalendar();
  const playhead = useRef<HTMLDivElement>(null);
  const { time } = useLatest(useSession().moment);
  useEffect(() => {
    const moving = player.moments.subscribe((moment) => {
      const shown = Math.max(start, Math.min(end, moment.time));
      playhead.current?.style.setProperty('transform', `translateX(${along(shown, start, end)})`);
    });
    return () => moving.unsubscribe();
  }, [player, start, end]);
  return (
    <>
      <div className="playhead" ref={playhead} />
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={formatTime(time, calendar)}
        min={Math.floor(start)}
        max={Math.ceil(end)}
        value={Math.round(time)}
        onChange={(event) => player.seek({ time: event.target.valueAsNumber })}
      />
    </>
  );
}

export function ActivityChart(): ReactNode {
  const session = useSession();
  useLatest(session.runs);
  useLatest(useRun().extent);
  const { start, end } = session.player.span;
  const calendar = useCalendar();
  const ticks = useMemo(() => ticksOf({ start, end }, calendar, calendar ? 8 : 11), [start, end, calendar]);
  return (
    <div className="activity">
      {ticks.map(({ time, label }) => (
        <span key={time} className="tick" style={{ left: along(time, start, end) }} aria-hidden>
          <span>{label}</span>
        </span>
      ))}
      <Curves start={start} end={end} />
      <TripSpan start={start} end={end} />
      <Scrubber start={start} end={end} />
    </div>
  );
}
