import { BehaviorSubject } from 'rxjs';
import type { PageConfig } from '../queries/protocol.js';
import { parseAddress } from '../session/address.js';
import { RunClient } from '../session/run-client.js';
import { bindAddressBar, ViewSession } from '../session/session.js';
import { showTariff } from '../tariff/open-tariff.js';
import { sourceOfFiles, sourceOfPage, type OnReading, type RunFiles, type RunSource } from './run-source.js';

/** What the page holds. A run stays open until another has loaded. */
export interface AppState {
  readonly session?: ViewSession | undefined;
  readonly loading?: { readonly name: string; readonly share?: number | undefined } | undefined;
  readonly fault?: string | undefined;
}

export const appState = new BehaviorSubject<AppState>({});

async function show(open: (onReading: OnReading) => Promise<RunSource>, address: string): Promise<void> {
  const { session: before, loading } = appState.value;
  if (loading) return;
  const onReading = (name: string, share?: number): void => {
    before?.player.pause();
    appState.next({ session: before, loading: { name, share } });
  };
  try {
    const source = await open(onReading);
    if (source.served) onReading(source.runs.map(({ name }) => name).join(' and '));
    const [first, second] = await Promise.all(source.runs.map((run, id) => RunClient.open(source, id, run)));
    if (first === undefined) throw new Error('This page names no run.');
    const runs = second ? ([first, second] as const) : ([first] as const);
    before?.close();
    history.replaceState(null, '', address);
    const session = new ViewSession(source, runs, parseAddress(address).view);
    bindAddressBar(session);
    document.title = `${runs.map(({ name }) => name).join(' and ')} · Shuttles`;
    appState.next({ session });
  } catch (error) {
    appState.next({ session: before, fault: error instanceof Error ? error.message : String(error) });
  }
}

/** The address as it was belongs to the page's own run, and not to one opened later. */
export function showOwnRun(): void {
  const text = document.getElementById('config')?.textContent;
  if (!text) return;
  const config = JSON.parse(text) as PageConfig;
  const { passenger, tariff } = config;
  if (tariff !== undefined) showTariff(tariff);
  const start: Record<string, string> =
    passenger !== undefined
      ? { passenger }
      : tariff !== undefined
        ? { tab: 'tariff' }
        : config.runs.length > 1
          ? { tab: 'whatif' }
          : {};
  const address = location.hash || `#${new URLSearchParams(start)}`;
  void show((onReading) => sourceOfPage(config, onReading), address);
}

export function showFiles(find: () => RunFiles | Promise<RunFiles>): void {
  void show(async (onReading) => sourceOfFiles([await find()], onReading), '#');
}
