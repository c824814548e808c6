import { BehaviorSubject } from 'rxjs';
import { bindAddressBar } from '../session/address-bar.js';
import { parseAddress } from '../session/address.js';
import { ViewSession } from '../session/session.js';
import { openSource } from './open-source.js';
import type { RunSource } from './run-source.js';

/** What the page holds. A run stays open until another has loaded. */
export interface AppState {
  readonly session?: ViewSession | undefined;
  readonly loading?: { readonly name: string; readonly share: number };
  readonly fault?: string;
}

export const appState = new BehaviorSubject<AppState>({});

/** The address as it was belongs to the page's own run, and not to one opened later. */
function startingAddress({ passenger }: RunSource, keepAddress: boolean): string {
  if (keepAddress && location.hash !== '') return location.hash;
  return `#${new URLSearchParams(passenger === undefined ? {} : { passenger })}`;
}

export async function showRun(find: () => RunSource | Promise<RunSource>, keepAddress = false): Promise<void> {
  const { session: before, loading } = appState.value;
  if (loading) return;
  try {
    const source = await find();
    const showProgress = (share: number): void =>
      appState.next({ session: before, loading: { name: source.name, share } });
    before?.player.pause();
    showProgress(0);
    const opened = await openSource(source, showProgress);
    before?.close();
    history.replaceState(null, '', startingAddress(source, keepAddress));
    const session = new ViewSession(opened, parseAddress(location.hash).view);
    bindAddressBar(session);
    document.title = `${source.name} · Shuttles`;
    appState.next({ session });
  } catch (error) {
    appState.next({ session: before, fault: error instanceof Error ? error.message : String(error) });
  }
}
