import type { Flag, PassengerRecord } from '@shuttles/replay';
import type { PassengerGroup } from '../session/address.js';
import type { Findings } from '../session/studies.js';
import { flagLabels, statusLabels } from './labels.js';

export interface Listed extends Readonly<PassengerRecord> {
  readonly flags: readonly Flag[];
}

interface Group {
  readonly label: string;
  readonly holds: (passenger: Listed) => boolean;
}

const flagged = (flag: Flag): Group => ({ label: flagLabels[flag], holds: ({ flags }) => flags.includes(flag) });

export const groupsByName: Record<PassengerGroup, Group> = {
  all: { label: 'Everyone', holds: () => true },
  shared: { label: 'Shared a ride', holds: ({ sharedLegs }) => sharedLegs > 0 },
  flagged: { label: 'Any flag', holds: ({ flags }) => flags.length > 0 },
  above_quote: flagged('above_quote'),
  above_solo: flagged('above_solo'),
  late: flagged('late'),
  left_behind: { label: 'Left behind', holds: ({ status }) => status === 'gave_up' || status === 'stranded' },
  cancelled: { label: statusLabels.cancelled, holds: ({ status }) => status === 'cancelled' },
  unroutable: { label: statusLabels.unroutable, holds: ({ status }) => status === 'unroutable' },
};

export function listedPassengers({ passengers, ledger }: Findings): Listed[] {
  const flags = new Map(ledger.entries.map((entry) => [entry.passenger, entry.flags]));
  return passengers.map((passenger) => ({ ...passenger, flags: flags.get(passenger.id) ?? [] }));
}

/** Those whose id holds the text, with an exact match first. */
export function withId(passengers: readonly Listed[], text: string): readonly Listed[] {
  const wanted = text.trim().toLowerCase();
  if (wanted === '') return passengers;
  const exact = ({ id }: Listed): number => Number(id.length === wanted.length);
  return passengers
    .filter(({ id }) => id.toLowerCase().includes(wanted))
    .sort((one, other) => exact(other) - exact(one));
}
