import { formatTime, type Calendar } from '@shuttles/core/internal';
import type { Flag, Run, TripStatus } from '@shuttles/replay';

const NONE = '–';

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });

export const count = (value: number): string => whole.format(value);

/** A figure that a run may lack, such as the mean of no rides. */
export const orDash = (value: number | null, format: (value: number) => string): string =>
  value === null ? NONE : format(value);

export const percent = (share: number | null): string =>
  orDash(share, (value) => `${(value * 100).toFixed(1).replace(/\.0$/, '')}%`);

/** The local clock alone, where the date is told elsewhere. */
export const clockAt = (time: number, calendar: Calendar | undefined): string => formatTime(time, calendar, time);

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A CSS length: how far `value` is from `low` to `high`. */
export const along = (value: number, low: number, high: number): string =>
  `${high > low ? (100 * (value - low)) / (high - low) : 0}%`;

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
