import type { Tariff } from '@shuttles/core';
import { toMinorUnit } from '@shuttles/core/internal';
import type { PassengerRecord } from './records.js';

export type Flag = 'above_quote' | 'above_solo' | 'late';

/** What an auditor would ask about. Prices are compared as the rider sees them, in the currency's minor unit. */
export function flagsOf(
  trip: Pick<PassengerRecord, 'chargedMicros' | 'quoteMicros' | 'soloMicros' | 'lateSeconds'>,
  tariff: Tariff,
): Flag[] {
  const { chargedMicros, quoteMicros, soloMicros, lateSeconds } = trip;
  const flags: Flag[] = [];
  if (chargedMicros === null) return flags;
  if (quoteMicros !== null && chargedMicros > toMinorUnit(quoteMicros, tariff)) flags.push('above_quote');
  if (soloMicros !== null && chargedMicros > toMinorUnit(soloMicros, tariff)) flags.push('above_solo');
  if (lateSeconds !== null && lateSeconds > 0) flags.push('late');
  return flags;
}
