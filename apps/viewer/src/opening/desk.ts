import { BehaviorSubject } from 'rxjs';
import { bindAddressBar } from '../session/address-bar.js';
import { parseAddress } from '../session/address.js';
import { Session } from '../session/session.js';
import { openSource } from './open-source.js';
import type { RunSource } from './sources.js';

/** What the page holds. A run stays open until another has loaded. */
export interface Desk {
  readonly session?: Session | undefined;
  readonly loading?: { readonly name: string; readonly share: number };
  readonly fault?: string;
}

export const desk = new BehaviorSubject<Desk>({});

/** The address as it was belongs to the page's own run, and not to one opened later. */
function startingAddress({ passenger }: RunSource, keepAddress: boolean): string {
  if (keepAddress && location.hash !== '') return location.hash;
  return `#${new URLSearchParams(passenger === undefined ? {} : { passenger })}`;
}

export async function openOnDesk(find: () => RunSource | Promise<RunSource>, keepAddress = false): Promise<void> {
  const { session: before, loading } = desk.value;
  if (loading) return;
  try {
    const source = await find();
    const showProgress = (share: number): void => desk.next({ session: before, loading: { name: source.name, share } });
    before?.player.pause();
    showProgress(0);
    const opened = await openSource(source, showProgress);
    before?.close();
    history.replaceState(null, '', startingAddress(source, keepAddress));
    const session = new Session(opened, parseAddress(location.hash).view);
    bindAddressBar(session);
    document.title = `${source.name} · Shuttles`;
    desk.next({ session });
  } catch (error) {
    desk.next({ session: before, fault: error instanceof Error ? error.message : String(error) });
  }
}
