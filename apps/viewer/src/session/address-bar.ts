import { auditTime, fromEvent, merge, throttleTime } from 'rxjs';
import { formatAddress, parseAddress, type View } from './address.js';
import type { ViewSession } from './session.js';

/** Safari refuses more than 100 changes of address in 30 seconds. */
const WRITE_MILLISECONDS = 350;

function restore(session: ViewSession, hash: string): void {
  const { view, position } = parseAddress(hash, session.run.header.started.calendar);
  session.player.pause();
  if (position) session.player.seek(position);
  session.view.next(view);
  if (view.passenger && !position) session.visitPassenger(view.passenger);
}

/** Back should undo a choice, but not each tick of the clock or each letter typed. */
const choiceIn = ({ tab, passenger, shuttle }: View): string => JSON.stringify([tab, passenger, shuttle]);

/** Starts from the address, and from then on keeps it equal to the moment and the selection. */
export function bindAddressBar(session: ViewSession): void {
  restore(session, location.hash);
  let choice = choiceIn(session.view.value);
  const write = (): void => {
    const address = formatAddress(session.view.value, session.position, session.run.header.started.calendar);
    const chosen = choiceIn(session.view.value);
    if (address !== location.hash) history[chosen === choice ? 'replaceState' : 'pushState'](null, '', address);
    choice = chosen;
  };
  session.on(fromEvent<HashChangeEvent>(window, 'hashchange'), ({ newURL }) => {
    restore(session, new URL(newURL).hash);
    choice = choiceIn(session.view.value);
    session.framing.next();
  });
  // One action can change both streams, and makes one address.
  const changes = merge(session.view, session.moment).pipe(auditTime(0));
  session.on(changes.pipe(throttleTime(WRITE_MILLISECONDS, undefined, { trailing: true })), write);
}
