import { Keyboard, X } from 'lucide-react';
import { useEffect, useEffectEvent, useRef, type ReactNode } from 'react';
import { IconButton } from './buttons.js';

/** Typing, an open dialog, and the space bar on a button reached by keyboard keep their usual meaning. */
function belongsToControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.closest('input:not([type=range]), select, dialog')) return true;
  return key === ' ' && target.matches('button, summary') && target !== clicked;
}

let clicked: Element | null = null;
addEventListener(
  'pointerdown',
  ({ target }) => (clicked = target instanceof Element ? target.closest('button') : null),
);

/** Keys that work anywhere on the page, by `KeyboardEvent.key`. */
export function useShortcuts(actions: Readonly<Record<string, (event: KeyboardEvent) => void>>): void {
  const listen = useEffectEvent((event: KeyboardEvent) => {
    const act = actions[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    if (belongsToControl(event)) return;
    event.preventDefault();
    act(event);
  });
  useEffect(() => {
    addEventListener('keydown', listen);
    return () => removeEventListener('keydown', listen);
  }, []);
}

const SHORTCUTS: readonly [action: string, ...keys: string[]][] = [
  ['Play or pause', 'Space'],
  ['Play in reverse', 'R'],
  ['Slower, faster', '[', ']'],
  ['Previous, next event', '←', '→'],
  ['Previous, next in the event list', '↑', '↓'],
  ['A minute back, on', 'Shift ←', 'Shift →'],
  ['Ten minutes back, on', 'Page Up', 'Page Down'],
  ['First, last event', 'Home', 'End'],
  ['Go to a time', 'G'],
  ['Set a breakpoint; go back to it, on to it', 'B', 'P', 'N'],
  ['The views, in order', '1', '2', '3', '4', '5', '6'],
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
