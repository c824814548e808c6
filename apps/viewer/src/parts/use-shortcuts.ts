import { useEffect, useEffectEvent } from 'react';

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
