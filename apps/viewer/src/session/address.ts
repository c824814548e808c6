import { eventTypes, type EventType } from '@shuttles/core';
import { formatTime, parseTime, type Calendar } from '@shuttles/core/internal';
import type { LogPosition } from '../queries/lookups.js';
import { passengerGroups, type PassengerGroup } from '../queries/overview.js';

export const tabs = ['overview', 'events', 'fares', 'shuttles', 'tariff', 'whatif'] as const;
export type Tab = (typeof tabs)[number];

/** All that the user has chosen, other than the moment. */
export interface View {
  readonly tab: Tab;
  readonly passenger?: string | undefined;
  readonly shuttle?: string | undefined;
  readonly group: PassengerGroup;
  /** The event list's filters. */
  readonly type?: EventType | undefined;
  readonly ofPassenger?: string | undefined;
  readonly ofShuttle?: string | undefined;
  readonly search?: string | undefined;
  /** The breakpoint's condition. Its bar is open, and may be empty, unless this is undefined. */
  readonly when?: string | undefined;
  /** An event whose step is explained over the tab, or `wait` for the selected passenger's. */
  readonly explain?: string | undefined;
  /** Whether the present event's before and after are open. */
  readonly inspecting: boolean;
}

const textKeys = ['passenger', 'shuttle', 'ofPassenger', 'ofShuttle', 'search', 'when', 'explain'] as const;

/** In the hour that the clocks repeat, a local time may not lead back, and the seconds elapsed stand in for it. */
function exactTime(time: number, calendar: Calendar | undefined): string {
  const milliseconds = Math.round(time * 1000);
  const fraction = `.${String(milliseconds % 1000).padStart(3, '0')}`.replace('.000', '');
  const text = formatTime(milliseconds / 1000, calendar).replace(' ', 'T') + fraction;
  const leadsBack = Math.abs((parseTime(text, calendar) ?? Infinity) - time) < 1;
  return leadsBack ? text : String(milliseconds / 1000);
}

export function formatAddress(view: View, position: LogPosition | undefined, calendar?: Calendar): string {
  const fields = new URLSearchParams({ tab: view.tab });
  if (position && 'time' in position) fields.set('at', exactTime(position.time, calendar));
  else if (position) fields.set(view.inspecting ? 'event' : 'seq', String(position.seq));
  for (const key of [...textKeys, 'type'] as const) if (view[key]) fields.set(key, view[key]);
  if (view.group !== 'all') fields.set('group', view.group);
  return `#${fields.toString().replaceAll('%3A', ':')}`;
}

function positionIn(fields: URLSearchParams, calendar: Calendar | undefined): LogPosition | undefined {
  const seq = fields.get('event') ?? fields.get('seq') ?? '';
  if (/^\d{1,12}$/.test(seq)) return { seq: Number(seq) };
  const time = parseTime(fields.get('at') ?? '', calendar);
  return time === undefined ? undefined : { time };
}

/** Whatever makes no sense in an address is left at its default. */
export function parseAddress(hash: string, calendar?: Calendar): { view: View; position: LogPosition | undefined } {
  const fields = new URLSearchParams(hash.replace(/^#/, ''));
  const oneOf = <Name extends string>(key: string, names: readonly Name[]): Name | undefined =>
    names.find((name) => name === fields.get(key));
  const usualTab = fields.get('passenger') ? 'fares' : fields.get('shuttle') ? 'shuttles' : 'overview';
  const view: View = {
    ...Object.fromEntries(textKeys.map((key) => [key, fields.get(key) || undefined])),
    tab: oneOf('tab', tabs) ?? usualTab,
    group: oneOf('group', passengerGroups) ?? 'all',
    type: oneOf('type', eventTypes),
    inspecting: fields.has('event'),
  };
  return { view, position: positionIn(fields, calendar) };
}
