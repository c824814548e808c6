import { DAY } from './calendar.js';
import { InputError } from './messages.js';
import type { Roads } from './roads.js';
import type { NetworkSettings } from './settings.js';
import { seconds, type Seconds } from './units.js';

// Speeds by time of day. All of them change by one factor, so the best path is the same at any hour, and a drive
// is timed by how many seconds it would take at the map's own speeds.

type SpeedChanges = NonNullable<NetworkSettings['speedByTime']>;

/** Settings that nobody can change afterwards, without what is the default; undefined if nothing is left. */
export function checkedNetwork({ route, speedByTime = [] }: NetworkSettings = {}): NetworkSettings | undefined {
  const changes = speedByTime.map(({ from, factor }) => Object.freeze({ from, factor }));
  const faulty = changes.findIndex(
    ({ from, factor }, at) => !(from > (changes[at - 1]?.from ?? -1) && from < DAY && factor > 0 && factor < Infinity),
  );
  if (faulty >= 0) {
    throw new InputError({
      place: `entry ${faulty + 1} of speedByTime`,
      problem: 'Its time or its factor cannot be used.',
      remedy: 'Give times within one day, in rising order, and factors above 0.',
    });
  }
  Object.freeze(changes);
  const network = { ...(route === 'quickest' && { route }), ...(changes.length > 0 && { speedByTime: changes }) };
  return Object.keys(network).length > 0 ? Object.freeze(network) : undefined;
}

/** The factor at a moment, and when it next changes. It is 1 until the first change; then every day is alike. */
function spellAt(changes: SpeedChanges, time: number): { readonly factor: number; readonly until: number } {
  const midnight = Math.floor(time / DAY) * DAY;
  let factor = midnight > 0 ? changes[changes.length - 1]!.factor : 1;
  for (const change of changes) {
    if (midnight + change.from > time) return { factor, until: midnight + change.from };
    factor = change.factor;
  }
  return { factor, until: midnight + DAY };
}

/** When a drive ends that takes `mapSeconds` at the map's own speeds. Leaving later never brings it forward. */
export function arrivalAfter({ network }: Pick<Roads, 'network'>, departs: number, mapSeconds: number): Seconds {
  const changes = network?.speedByTime;
  if (changes === undefined || mapSeconds === 0) return seconds(departs + mapSeconds);
  for (let time = departs, left = mapSeconds; ;) {
    const { factor, until } = spellAt(changes, time);
    if (left <= (until - time) * factor) return seconds(Math.max(time + left / factor, departs + 0.001));
    left -= (until - time) * factor;
    time = until;
  }
}

/** How far a shuttle gets between two times, in seconds at the map's own speeds. */
export function mapSecondsBetween({ network }: Pick<Roads, 'network'>, from: number, to: number): number {
  const changes = network?.speedByTime;
  if (!changes?.length) return to - from;
  let driven = 0;
  for (let time = from; time < to;) {
    const { factor, until } = spellAt(changes, time);
    driven += (Math.min(until, to) - time) * factor;
    time = until;
  }
  return driven;
}

/** The longest that a drive can take if it begins between two times. */
export function slowestDrive(roads: Pick<Roads, 'network'>, mapSeconds: number, from: number, to: number): number {
  const changes = roads.network?.speedByTime;
  if (!changes?.length) return mapSeconds;
  const latest = Math.min(to, from + 2 * DAY);
  const lasts = (departs: number): number => arrivalAfter(roads, departs, mapSeconds) - departs;
  let longest = Math.max(lasts(from), lasts(latest));
  // In between, it peaks only for a drive that begins or ends at a change.
  const end = latest + lasts(latest);
  for (let change = spellAt(changes, from).until; change < end; change = spellAt(changes, change).until) {
    if (change < latest) longest = Math.max(longest, lasts(change));
    const lead = mapSecondsBetween(roads, from, change) - mapSeconds;
    if (lead > 0) longest = Math.max(longest, change - arrivalAfter(roads, from, lead));
  }
  return longest;
}
