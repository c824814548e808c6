import { runningFigures } from '@shuttles/replay/internal';
import { CircleX, Maximize, Minus, Plus } from 'lucide-react';
import { useLayoutEffect, useMemo, useRef, type ReactNode } from 'react';
import { IconButton } from '../parts/buttons.js';
import { count } from '../parts/wording.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { RunContext, useLatest, useReceipt, useRun, useSession } from '../session/hooks.js';
import type { RunClient } from '../session/run-client.js';
import { scaleBar } from './camera.js';
import { MapPainter, Viewport } from './map-painter.js';
import { loadBands } from './palette.js';
import { streetsOf } from './street-layer.js';

function Legend(): ReactNode {
  const refusals = useReceipt(useLatest(useSession().view).passenger)?.refusals ?? [];
  const { header, knowsVehicles } = useRun();
  const { record, settings } = header.started;
  const { stops, unplaced } = header.map();
  return (
    <div className="legend floating" role="group" aria-label="Legend">
      <span className="muted">{knowsVehicles ? 'Riders aboard' : 'A ride, by its riders'}</span>
      {loadBands.map(
        ({ label }, band) =>
          (knowsVehicles || band > 0) && (
            <span key={label}>
              <i className={`dot load-${band}`} /> {label}
            </span>
          ),
      )}
      {!knowsVehicles && (
        <span className="apart">
          <i className="dot ring pale" /> Ends where it began
        </span>
      )}
      {record?.requestTimes !== false && (
        <span className="apart">
          <i className="dot diamond" /> Waiting
        </span>
      )}
      {Boolean(settings.policy.maxWalk) && (
        <span>
          <i className="walk" /> Walk
        </span>
      )}
      {stops && (
        <span>
          <i className="dot stop" /> Stop
        </span>
      )}
      {unplaced && (
        <span>
          <i className="dot unplaced" /> Position unknown
        </span>
      )}
      {refusals.length > 0 && (
        <span>
          <CircleX size={13} aria-hidden /> Refused here
        </span>
      )}
    </div>
  );
}

function Counts(): ReactNode {
  useLatest(useSession().moment);
  const { moments, header } = useRun();
  const { source, record } = header.started;
  const figures = runningFigures(moments.value.state);
  const counts = {
    ...(record?.requestTimes !== false && { Waiting: figures.waiting }),
    Riding: figures.riding,
    Delivered: figures.delivered,
    ...((source !== 'import' || figures.gaveUp > 0) && { 'Gave up': figures.gaveUp }),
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

function Controls({ viewport }: { viewport: Viewport }): ReactNode {
  const { credit, nodes, unplaced } = useRun().header.map();
  const toScale = unplaced?.length !== nodes.id.length;
  const { label, pixels } = scaleBar(useLatest(viewport.zoom));
  const zoomIn = (): void => viewport.move((camera) => camera.zoomBy(1.5));
  const zoomOut = (): void => viewport.move((camera) => camera.zoomBy(1 / 1.5));
  useShortcuts({ '+': zoomIn, '=': zoomIn, '-': zoomOut, '0': () => viewport.frameAll() });
  return (
    <>
      <div className="zoom floating">
        <IconButton icon={Plus} label="Zoom in" shortcut="+" onClick={zoomIn} />
        <IconButton icon={Minus} label="Zoom out" shortcut="−" onClick={zoomOut} />
        <IconButton icon={Maximize} label="Show the whole map" shortcut="0" onClick={() => viewport.frameAll()} />
      </div>
      <div className="map-foot">
        {toScale ? (
          <div className="scale" style={{ width: pixels }} role="img" aria-label={`Scale: ${label}`}>
            {label}
          </div>
        ) : (
          'Not a map: import with --zones to see these places where they are'
        )}
      </div>
      {credit && <small className="credit">{credit}</small>}
    </>
  );
}

function MapView({ label, viewport, children }: { label: string; viewport: Viewport; children: ReactNode }): ReactNode {
  const [session, run] = [useSession(), useRun()];
  const [below, above] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  useLayoutEffect(() => {
    if (below.current === null || above.current === null) return;
    const painter = new MapPainter(session, run, viewport, below.current, above.current);
    return () => painter.close();
  }, [session, run, viewport, below, above]);
  return (
    <section className="map" aria-label={label}>
      <canvas ref={below} aria-hidden />
      <canvas ref={above} tabIndex={0} role="img" aria-label="Streets, shuttles and passengers. W, A, S and D pan." />
      <Counts />
      {children}
    </section>
  );
}

/** Above one of two maps. It turns the panel to its run. */
function RunTitle({ letter }: { letter: string }): ReactNode {
  const [session, run] = [useSession(), useRun()];
  const leads = useLatest(session.leader) === run;
  return (
    <button
      className="run-title"
      aria-pressed={leads}
      title="Show this run in the panel"
      onClick={() => session.lead(run)}
    >
      <span className="letter">{letter}</span> <strong>{run.name}</strong>
      {leads && <span className="muted">in the panel</span>}
    </button>
  );
}

const viewportOn = (run: RunClient): Viewport => new Viewport(streetsOf(run.header.map()).bounds);

/** The map of one run, or of two side by side. Maps in one plane move together. */
export function Maps(): ReactNode {
  const runs = useLatest(useSession().runs);
  const [first, second = first] = runs;
  const shared = useMemo(() => viewportOn(first), [first]);
  const samePlane = first.header.map().crs === second.header.map().crs;
  const other = useMemo(() => (samePlane ? shared : viewportOn(second)), [samePlane, shared, second]);
  return (
    <div className={`maps ${runs.length > 1 ? 'two' : ''}`}>
      {runs.map((run, at) => (
        <RunContext key={run.id} value={run}>
          <div>
            {runs.length > 1 && <RunTitle letter={'AB'.charAt(at)} />}
            <MapView label={runs.length > 1 ? `Map of ${'AB'[at]}` : 'Map'} viewport={at === 0 ? shared : other}>
              {at === 0 && <Legend />}
              {(run === second || !samePlane) && <Controls viewport={at === 0 ? shared : other} />}
            </MapView>
          </div>
        </RunContext>
      ))}
    </div>
  );
}
