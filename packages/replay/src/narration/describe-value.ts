import { formatClock } from '@shuttles/core';
import type { ValuePath } from '../time-travel/value-path.js';
import { moneyIn, type Narrated } from './describe-event.js';

const NODE_FIELDS = new Set(['node', 'from', 'to', 'origin', 'destination', 'stopsMade', 'demandMet']);
const TIME_FIELD = /At$|^(time|departs|arrives|appears|givesUp|arriveBy|notBefore|pickupBefore)$/;

function meaningOf(field: string, value: number, run: Narrated): string | undefined {
  if (field.endsWith('Micros')) return moneyIn(run, value);
  if (NODE_FIELDS.has(field)) return `node ${run.nodeName(value)}`;
  return TIME_FIELD.test(field) ? formatClock(value) : undefined;
}

/** A value of the state as JSON on one line. Money, a node or a time is also given as people know it. */
export function describeValue(path: ValuePath, value: unknown, run: Narrated): string {
  if (value === undefined) return 'nothing';
  const field = String(path.findLast((key) => !/^\d+$/.test(String(key))));
  const meaning = typeof value === 'number' ? meaningOf(field, value, run) : undefined;
  return meaning === undefined ? JSON.stringify(value) : `${JSON.stringify(value)} (${meaning})`;
}
