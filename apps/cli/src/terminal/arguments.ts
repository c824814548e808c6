import { eventTypes, InputError, type EventType } from '@shuttles/core';
import { parseTime } from '@shuttles/core/internal';
import type { Run } from '@shuttles/replay';
import { idsOf, unknownId } from '@shuttles/replay/internal';

// `place` is the flag or the debugger's command that the text was given to.

export function timeArgument({ started: { calendar } }: Pick<Run, 'started'>, text: string, place: string): number {
  const time = parseTime(text, calendar);
  if (time !== undefined) return time;
  const remedy = calendar
    ? `Write it as "${calendar.date} 07:15", by the local clock. A time alone, 07:15 or 07:15:30, is on that first day.`
    : 'Write it as 07:15, 07:15:30 or seconds since midnight. On the next day, 01:00 is 25:00.';
  const undated = !calendar && /^\d{4}-/.test(text) ? ' of this run, which has no dates' : '';
  throw new InputError({ place, problem: `"${text}" is not a time${undated}.`, remedy });
}

export function countArgument(text: string, place: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InputError({ place, problem: `"${text}" is not a whole number.`, remedy: 'Give one such as 120.' });
}

export function speedArgument(text: string, place: string): number {
  if (Number(text) > 0) return Number(text);
  const remedy = 'Give a number above 0: 1 is real time, and 60 is a minute a second.';
  throw new InputError({ place, problem: `"${text}" is not a speed.`, remedy });
}

export function typeArgument(text: string, place: string): EventType {
  const wanted = text.trim().toLowerCase();
  const type = eventTypes.find((known) => known.toLowerCase() === wanted);
  if (type !== undefined) return type;
  const near = eventTypes.filter((known) => known.toLowerCase().includes(wanted.slice(0, 5)));
  const remedy = `Choose from ${(near.length > 0 ? near : eventTypes).join(', ')}.`;
  throw new InputError({ place, problem: `"${text}" is not a type of event.`, remedy });
}

export function idArgument(run: Run, kind: 'shuttle' | 'passenger', id: string): string {
  if (idsOf(run, kind).includes(id)) return id;
  throw unknownId(run, kind, id);
}

/** An event and the clock, which may have gone on since it. */
export interface RunPosition {
  readonly seq: number;
  readonly time?: number;
}

export function placeArgument(run: Run, { at, seq }: { at?: string; seq?: string }): RunPosition | undefined {
  if (seq !== undefined) return { seq: countArgument(seq, '--seq') };
  if (at === undefined) return undefined;
  const time = timeArgument(run, at, '--at');
  return { seq: run.seqAt(time), time };
}
