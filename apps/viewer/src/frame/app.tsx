import { FolderOpen } from 'lucide-react';
import { useRef, useState, type DragEvent, type ReactNode } from 'react';
import { appState, showFiles, type AppState } from '../opening/app-state.js';
import { droppedRun, runInFolder } from '../opening/dropped-files.js';
import { Notice, Progress } from '../parts/layout.js';
import { SessionContext, useLatest } from '../session/hooks.js';
import { isTariffFile, showTariffFile } from '../tariff/open-tariff.js';
import { Logo, Workspace } from './workspace.js';

function Splash({ loading, fault, onOpen }: AppState & { onOpen: () => void }): ReactNode {
  return (
    <main className="splash">
      <Logo />
      {loading ? (
        <Progress label={`Reading ${loading.name}`} share={loading.share} />
      ) : (
        <>
          <h1>{fault ? 'This run cannot be opened' : 'Open a run'}</h1>
          {fault && <p role="alert">{fault}</p>}
          <p className="muted">
            Drop a run's folder here, or its events.jsonl and network.json. Nothing leaves this computer.
          </p>
          <button className="button" onClick={onOpen}>
            <FolderOpen size={14} aria-hidden /> Choose a folder
          </button>
        </>
      )}
    </main>
  );
}

export function App(): ReactNode {
  const { session, loading, fault } = useLatest(appState);
  const [dropping, setDropping] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  const pick = (): void => picker.current?.click();

  const hover = (event: DragEvent): void => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setDropping(true);
  };
  const drop = (event: DragEvent): void => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setDropping(false);
    const files = [...event.dataTransfer.files];
    const tariff = files.find(isTariffFile);
    if (tariff) void showTariffFile(tariff);
    if (tariff && session && files.length === 1) session.choose({ tab: 'tariff' });
    else showFiles(() => droppedRun(event.dataTransfer));
  };
  const picked = (input: HTMLInputElement): void => {
    const files = [...(input.files ?? [])];
    input.value = '';
    showFiles(() => runInFolder(files));
  };

  return (
    <div className="app" onDragEnter={hover} onDragOver={hover} onDrop={drop}>
      {session && fault && <Notice text={fault} onClose={() => appState.next({ session })} />}
      {session && !loading ? (
        <SessionContext value={session}>
          <Workspace onOpen={pick} />
        </SessionContext>
      ) : (
        <Splash loading={loading} fault={fault} onOpen={pick} />
      )}
      {dropping && (
        <div className="drop" onDragLeave={() => setDropping(false)}>
          Drop a run's folder to open it{session && ', or a tariff file to check its charges'}
        </div>
      )}
      <input ref={picker} type="file" {...{ webkitdirectory: '' }} hidden onChange={(event) => picked(event.target)} />
    </div>
  );
}
