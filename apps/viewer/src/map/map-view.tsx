import { runningFigures } from '@shuttles/replay/internal';
import { CircleX, Maximize, Minus, Plus } from 'lucide-react';
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { IconButton } from '../parts/buttons.js';
import { count } from '../parts/numbers.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { useLatest, useReceipt, useSession } from '../session/hooks.js';
import { scaleBar } from './camera.js';
import { MapPainter } from './map-painter.js';
import { loadBands } from './palette.js';

function Legend(): ReactNode {
  const refusals = useReceipt(useLatest(useSession().view).passenger)?.refusals ?? [];
  return (
    <div className="legend floating" role="group" aria-label="Legend">
      <span className="muted">Riders aboard</span>
      {loadBands.map(({ label }, band) => (
        <span key={label}>
          <i className={`dot load-${band}`} /> {label}
        </span>
      ))}
      <span className="apart">
        <i className="dot diamond" /> Waiting{' '}
      </span>
      {refusals.length > 0 && (
        <span>
          <CircleX size={13} aria-hidden /> Refused here
        </span>
      )}
    </div>
  );
}

function Counts(): ReactNode {
  const figures = runningFigures(useLatest(useSession().moment).state);
  const counts = {
    Waiting: figures.waiting,
    Riding: figures.riding,
    Delivered: figures.delivered,
    'Gave up': figures.gaveUp,
  };
  return (
    <dl className="counts floating" aria-label="At this moment">
      {Object.entries(counts).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{count(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

function Controls({ painter }: { painter: MapPainter }): ReactNode {
  const { credit } = useSession().run.map();
  const { label, pixels } = scaleBar(useLatest(painter.zoom));
  const zoomIn = (): void => painter.move((camera) => camera.zoomBy(1.5));
  const zoomOut = (): void => painter.move((camera) => camera.zoomBy(1 / 1.5));
  useShortcuts({ '+': zoomIn, '=': zoomIn, '-': zoomOut, '0': () => painter.frameAll() });
  return (
    <>
      <div className="zoom floating">
        <IconButton icon={Plus} label="Zoom in" shortcut="+" onClick={zoomIn} />
        <IconButton icon={Minus} label="Zoom out" shortcut="−" onClick={zoomOut} />
        <IconButton icon={Maximize} label="Show the whole map" shortcut="0" onClick={() => painter.frameAll()} />
      </div>
      <div className="map-foot">
        <div className="scale" style={{ width: pixels }} role="img" aria-label={`Scale: ${label}`}>
          {label}
        </div>
      </div>
      {credit && <small className="credit">{credit}</small>}
    </>
  );
}

export function MapView(): ReactNode {
  const session = useSession();
  const [below, above] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  const [painter, setPainter] = useState<MapPainter>();
  useLayoutEffect(() => {
    if (below.current === null || above.current === null) return;
    const made = new MapPainter(session, below.current, above.current);
    setPainter(made);
    return () => made.close();
  }, [session, below, above]);
  return (
    <section className="map" aria-label="Map">
      <canvas ref={below} aria-hidden />
      <canvas ref={above} tabIndex={0} role="img" aria-label="Streets, shuttles and passengers. W, A, S and D pan." />
      <Counts />
      <Legend />
      {painter && <Controls painter={painter} />}
    </section>
  );
}
