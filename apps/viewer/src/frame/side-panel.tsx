import type { ReactNode } from 'react';
import { ExplainPanel } from '../decisions/explain-panel.js';
import { WhatIfPanel } from '../decisions/what-if-panel.js';
import { EventsPanel } from '../events/events-panel.js';
import { Inspector } from '../events/inspector.js';
import { FarePage } from '../fares/fare-page.js';
import { PassengerList } from '../fares/passenger-list.js';
import { OverviewPanel } from '../overview/overview-panel.js';
import { Boundary, Progress } from '../parts/layout.js';
import { capitalised } from '../parts/wording.js';
import { useShortcuts } from '../parts/shortcuts.js';
import { tabs, type View } from '../session/address.js';
import { useLatest, useRun, useSession } from '../session/hooks.js';
import { ShuttleList } from '../shuttles/shuttle-list.js';
import { ShuttlePage } from '../shuttles/shuttle-page.js';
import { TariffPanel } from '../tariff/tariff-panel.js';

function Content({ view: { tab, passenger, shuttle, explain } }: { view: View }): ReactNode {
  const { overview, progress } = useLatest(useRun().overview);
  if (explain !== undefined) return <ExplainPanel />;
  if (tab === 'whatif') return <WhatIfPanel />;
  if (tab === 'events') return <EventsPanel />;
  if (tab === 'tariff') return <TariffPanel />;
  if (tab === 'shuttles') return shuttle === undefined ? <ShuttleList /> : <ShuttlePage id={shuttle} />;
  if (tab === 'fares' && passenger !== undefined) return <FarePage passenger={passenger} />;
  if (overview) return tab === 'fares' ? <PassengerList overview={overview} /> : <OverviewPanel overview={overview} />;
  return (
    <div className="section">
      <Progress label="Adding up the fares" share={progress} />
    </div>
  );
}

export function SidePanel(): ReactNode {
  const session = useSession();
  const view = useLatest(session.view);
  const run = useRun();
  useShortcuts({
    ...Object.fromEntries(tabs.map((tab, at) => [at + 1, () => session.choose({ tab })])),
    Escape: () =>
      session.choose(
        view.inspecting
          ? { inspecting: false }
          : view.explain
            ? { explain: undefined }
            : { passenger: undefined, shuttle: undefined },
      ),
  });
  return (
    <aside className="panel" aria-label="Details">
      <nav aria-label="Views">
        {tabs.map((tab) => (
          <button key={tab} aria-current={tab === view.tab && 'page'} onClick={() => session.choose({ tab })}>
            {tab === 'whatif' ? 'What if' : capitalised(tab)}
          </button>
        ))}
      </nav>
      <div className="panes">
        <div className="content">
          <Boundary key={JSON.stringify([run.id, view.tab, view.passenger, view.shuttle])}>
            <Content view={view} />
          </Boundary>
        </div>
        {view.inspecting && (
          <Boundary>
            <Inspector />
          </Boundary>
        )}
      </div>
    </aside>
  );
}
