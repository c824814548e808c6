import { formatClock } from '@shuttles/core';
import type { RunningFigures } from '@shuttles/replay';
import { max, range } from 'd3-array';
import { area } from 'd3-shape';
import { useEffect, useMemo, useRef, type ReactNode } from 'react';
import { along, count } from '../parts/numbers.js';
import { useLatest, useReceipt, useRun, useSession } from '../session/hooks.js';

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const STEPS = [1, 2, 5, 10, 15, 30].map((step) => step * MINUTE).concat([1, 2, 3, 6, 12].map((step) => step * HOUR));

/** Round clock times from `start` to `end`: about `most` of them, or fewer. */
function clockTicks(start: number, end: number, most: number): number[] {
  const least = (end - start) / most;
  const step = STEPS.find((seconds) => seconds >= least) ?? Math.ceil(least / DAY) * DAY;
  return range(Math.ceil(start / step) * step, end, step);
}

const SERIES = ['riding', 'waiting'] as const;

function Curves({ start, end }: { start: number; end: number }): ReactNode {
  const samples = useLatest(useRun().overview).activity;
  const peak = max(samples, ({ waiting, riding }) => Math.max(waiting, riding)) ?? 0;
  return (
    <>
      <svg viewBox="0 0 1000 100" preserveAspectRatio="none" role="img" aria-label="Waiting and riding over time">
        {SERIES.map((series) => {
          const shape = area<RunningFigures>()
            .x(({ time }) => (1000 * (time - start)) / (end - start || 1))
            .y0(100)
            .y1((sample) => 100 - (70 * sample[series]) / (peak || 1));
          return (
            <g key={series} className={series}>
              {series === 'riding' && <path className="area" d={shape(samples) ?? ''} />}
              <path className="line" d={shape.lineY1()(samples) ?? ''} />
            </g>
          );
        })}
      </svg>
      <div className="key">
        <span>
          <i className="dot riding" /> Riding
        </span>
        <span>
          <i className="dot diamond" /> Waiting
        </span>
        {peak > 0 && <span>Scale 0–{count(peak)}</span>}
      </div>
    </>
  );
}

/** When the selected passenger waited, and when they rode. */
function TripSpan({ start, end }: { start: number; end: number }): ReactNode {
  const { passenger } = useLatest(useSession().view);
  const receipt = useReceipt(passenger);
  if (!receipt?.request) return null;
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
function Scrubber({ start, end }: { start: number; end: number }): ReactNode {
  const { player } = useSession();
  const playhead = useRef<HTMLDivElement>(null);
  const { time } = useLatest(useSession().moment);
  useEffect(() => {
    const moving = player.moments.subscribe((moment) => {
      playhead.current?.style.setProperty('transform', `translateX(${along(Math.min(end, moment.time), start, end)})`);
    });
    return () => moving.unsubscribe();
  }, [player, start, end]);
  return (
    <>
      <div className="playhead" ref={playhead} />
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={formatClock(time)}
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
  const ticks = useMemo(() => clockTicks(start, end, 11), [start, end]);
  return (
    <div className="activity">
      {ticks.map((time) => (
        <span key={time} className="tick" style={{ left: along(time, start, end) }} aria-hidden>
          <span>{formatClock(time).slice(0, -3)}</span>
        </span>
      ))}
      <Curves start={start} end={end} />
      <TripSpan start={start} end={end} />
      <Scrubber start={start} end={end} />
    </div>
  );
}
