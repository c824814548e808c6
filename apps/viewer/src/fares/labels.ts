import type { Flag, TripStatus } from '@shuttles/replay';

export const statusLabels: Record<TripStatus, string> = {
  delivered: 'Delivered',
  gave_up: 'Gave up',
  cancelled: 'Cancelled',
  unroutable: 'Unroutable',
  stranded: 'Stranded',
  waiting: 'Waiting',
  riding: 'Riding',
};

export const flagLabels: Record<Flag, string> = {
  above_quote: 'Above quote',
  above_solo: 'Above solo fare',
  late: 'Late',
};
