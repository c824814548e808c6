import type { TableSettings } from '../tables/table.js';
import type { DateOrder } from './moment.js';

/** What a plain number means in a column of times. `spreadsheet` is days since 1900; `unix` is seconds since 1970. */
export type TimeUnit = 'seconds' | 'minutes' | 'hours' | 'spreadsheet' | 'unix';

/** How to read a table of trips, wanted or recorded. A file that leaves no doubt needs none of these. */
export interface TripTableSettings<Column extends string = string> extends TableSettings {
  /** The file's own name for a column, or "" to leave one out. */
  readonly columns?: Readonly<Partial<Record<Column, string | undefined>>> | undefined;
  readonly dateOrder?: DateOrder | undefined;
  readonly timeUnit?: TimeUnit | undefined;
  /** Whether the longitude columns hold latitudes, and the reverse. */
  readonly swapCoordinates?: boolean | undefined;
  /** Metres; a place farther than this from any road is off the map. */
  readonly maxSnap: number;
}

/** What the user calls a setting. */
export const settingName = (settings: TableSettings, key: string): string => settings.nameSetting?.(key) ?? key;
