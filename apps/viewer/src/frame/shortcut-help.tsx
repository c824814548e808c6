import { Keyboard, X } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { IconButton } from '../parts/buttons.js';
import { useShortcuts } from '../parts/use-shortcuts.js';

const SHORTCUTS: readonly [action: string, ...keys: string[]][] = [
  ['Play or pause', 'Space'],
  ['Play in reverse', 'R'],
  ['Slower, faster', '[', ']'],
  ['Previous, next event', '←', '→'],
  ['Previous, next in the event list', '↑', '↓'],
  ['A minute back, on', 'Shift ←', 'Shift →'],
  ['Ten minutes back, on', 'Page Up', 'Page Down'],
  ['First, last event', 'Home', 'End'],
  ['Overview, events, fares, shuttles', '1', '2', '3', '4'],
  ['Zoom in, out, whole map', '+', '−', '0'],
  ['Pan, with the map in focus', 'W', 'A', 'S', 'D'],
  ['Close the event, or deselect', 'Esc'],
];

export function ShortcutHelp(): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const open = (): void => dialog.current?.showModal();
  useShortcuts({ '?': open });
  return (
    <>
      <IconButton icon={Keyboard} label="Keyboard shortcuts" shortcut="?" onClick={open} />
      <dialog ref={dialog} aria-label="Keyboard shortcuts" closedby="any">
        <header>
          <h2>Keyboard shortcuts</h2>
          <IconButton icon={X} label="Close" onClick={() => dialog.current?.close()} />
        </header>
        <dl>
          {SHORTCUTS.map(([action, ...keys]) => (
            <div key={action}>
              <dt>{action}</dt>
              <dd>
                {keys.map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </dd>
            </div>
          ))}
        </dl>
      </dialog>
    </>
  );
}
