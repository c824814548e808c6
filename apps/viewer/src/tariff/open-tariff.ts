import type { PriceList } from '@shuttles/core';
import { messageOf } from '@shuttles/core/internal';
import { writtenLimits } from '@shuttles/core/internal/keys';
import { parseTariff } from '@shuttles/replay';
import { BehaviorSubject } from 'rxjs';

/** Queries take the text, and check it for themselves. */
export type OpenTariff = { readonly text: string; readonly tariff: PriceList } | { readonly fault: string };

/** It stays when another run is opened. */
export const openTariff = new BehaviorSubject<OpenTariff | undefined>(undefined);

export function showTariff(text: string, file?: string): void {
  try {
    openTariff.next({ text, tariff: parseTariff(text, file) });
  } catch (error) {
    openTariff.next({ fault: messageOf(error) });
  }
}

export const isTariffFile = ({ name }: File): boolean =>
  /\.(ya?ml|json|txt)$/i.test(name) && !/^(network|summary|seal)\b.*\.json$/i.test(name);

/** Editors on Windows may save UTF-16, with a mark at the start. */
export async function showTariffFile(file: File): Promise<void> {
  if (file.size > writtenLimits.bytes) return openTariff.next({ fault: `${file.name} is too large to be a tariff.` });
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  try {
    showTariff(new TextDecoder(encoding, { fatal: true }).decode(bytes), file.name);
  } catch {
    showTariff(new TextDecoder('windows-1252').decode(bytes), file.name);
  }
}
