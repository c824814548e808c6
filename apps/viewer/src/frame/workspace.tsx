import { formatClock } from '@shuttles/core';

import { FolderOpen, Moon, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import { MapView } from '../map/map-view.js';
import { IntegrityBadge } from '../overview/integrity.js';
import { IconButton } from '../parts/buttons.js';
import { many } from '../parts/numbers.js';
import { useLatest, useSession } from '../session/hooks.js';
import { Timeline } from '../timeline/timeline.js';
import { Boundary } from './boundary.js';
import { Logo } from './logo.js';
import { Notice } from './notice.js';
import { ShortcutHelp } from './shortcut-help.js';
import { SidePanel } from './side-panel.js';
import { switchTheme, theme } from './theme.js';

function RunFacts(): ReactNode {
  const { run, extent } = useSession();
  const { endTime } = useLatest(extent);
  const { source, settings, time } = run.started;
  const facts = [
    source === 'import' ? 'Imported' : `${settings.policy.name} policy`,
    many(run.shuttleIds().length, 'shuttle'),
    many(run.passengerIds().length, 'passenger'),
    [time, endTime].map((moment) => formatClock(moment).slice(0, -3)).join('–'),
  ];
  return (
    <ul className="facts muted">
      {facts.map((fact) => (
        <li key={fact}>{fact}</li>
      ))}
    </ul>
  );
}

export function Workspace({ onOpen }: { onOpen: () => void }): ReactNode {
  const { name, notices } = useSession();
  const dark = useLatest(theme) === 'dark';
  const told = useLatest(notices);
  return (
    <div className="workspace">
      <header className="masthead">
        <Logo />
        <h1>{name}</h1>
        <RunFacts />
        <IntegrityBadge />
        <IconButton icon={FolderOpen} label="Open another run" onClick={onOpen} />
        <IconButton icon={dark ? Sun : Moon} label={dark ? 'Light theme' : 'Dark theme'} onClick={switchTheme} />
        <ShortcutHelp />
      </header>
      {told.length > 0 && <Notice text={told.join('\n')} onClose={() => notices.next([])} />}
      <main>
        <Boundary>
          <MapView />
        </Boundary>
        <SidePanel />
      </main>
      <Timeline />
    </div>
  );
}
