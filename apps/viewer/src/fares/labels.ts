import type { Flag, Run, TripStatus } from '@shuttles/replay';

const statusLabels: Record<TripStatus, string> = {
  delivered: 'Delivered',
  gave_up: 'Gave up',
  cancelled: 'Cancelled',
  unroutable: 'Unroutable',
  stranded: 'Stranded',
  waiting: 'Waiting',
  riding: 'Riding',
};

/** A record's row that cannot be a ride is `unroutable` too, though no route was sought for it. */
export const statusLabel = (status: TripStatus, { started }: Pick<Run, 'started'>): string =>
  status === 'unroutable' && started.record ? 'Set aside' : statusLabels[status];

export const flagLabels: Record<Flag, string> = {
  above_quote: 'Above quote',
  above_solo: 'Above solo fare',
  late: 'Late',
};
