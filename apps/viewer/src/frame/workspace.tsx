import { formatTime, groupedCount } from '@shuttles/core/internal';
import { FolderOpen, Moon, Sun } from 'lucide-react';
import type { ReactNode } from 'react';
import { Maps } from '../map/map-view.js';
import { VerificationBadge } from '../overview/verification.js';
import { IconButton } from '../parts/buttons.js';
import { Boundary, Notice } from '../parts/layout.js';
import { ShortcutHelp } from '../parts/shortcuts.js';
import { useLatest, useRun, useSession } from '../session/hooks.js';
import { Timeline } from '../timeline/timeline.js';
import { SidePanel } from './side-panel.js';
import { switchTheme, theme } from './theme.js';

export function Logo(): ReactNode {
  return (
    <span className="logo">
      <svg viewBox="0 0 24 24" aria-hidden>
        <rect width="24" height="24" rx="6" fill="#2457d6" />
        <path d="M7 17c7 0 3-10 10-10" fill="none" stroke="#fff" strokeWidth="2" />
        <circle cx="7" cy="17" r="2.5" fill="#fff" />
        <circle cx="17" cy="7" r="2.5" fill="#fff" />
      </svg>
      Shuttles
    </span>
  );
}

function RunFacts(): ReactNode {
  const { header, extent, knowsVehicles } = useRun();
  const { span, shuttles, passengers } = useLatest(extent);
  const { source, settings, calendar, record } = header.started;
  const facts = [
    source === 'import' ? 'Imported' : `${settings.policy.name} policy`,
    knowsVehicles ? groupedCount(shuttles, 'shuttle') : 'Vehicles not recorded',
    groupedCount(passengers, record ? 'row' : 'passenger'),
    [formatTime(span.start, calendar), formatTime(span.end, calendar, span.start)]
      .map((text) => text.slice(0, -3))
      .join(calendar ? ' to ' : '–'),
    ...(calendar?.timeZone ? [calendar.timeZone] : []),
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
  const { notices } = useSession();
  const { name } = useRun();
  const dark = useLatest(theme) === 'dark';
  const told = useLatest(notices);
  return (
    <div className="workspace">
      <header className="masthead">
        <Logo />
        <h1>{name}</h1>
        <RunFacts />
        <VerificationBadge />
        <IconButton icon={FolderOpen} label="Open another run" onClick={onOpen} />
        <IconButton icon={dark ? Sun : Moon} label={dark ? 'Light theme' : 'Dark theme'} onClick={switchTheme} />
        <ShortcutHelp />
      </header>
      {told.length > 0 && <Notice text={told.join('\n')} onClose={() => notices.next([])} />}
      <main>
        <Boundary>
          <Maps />
        </Boundary>
        <SidePanel />
      </main>
      <Timeline />
    </div>
  );
}
