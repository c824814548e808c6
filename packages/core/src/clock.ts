import { seconds, type Seconds } from './units.js';

const twoDigits = (value: number): string => (value >= 0 && value < 10 ? `0${value}` : `${value}`);

/** "07:15:00". Hours go on past 24 on later days, as in timetables; `parseClock` reads it back. */
export function formatClock(time: number): string {
  const whole = Math.floor(time);
  return `${twoDigits(Math.floor(whole / 3600))}:${twoDigits(Math.floor(whole / 60) % 60)}:${twoDigits(whole % 60)}`;
}

/** Reads "07:15", "25:10:30.5" or plain seconds. */
export function parseClock(text: string): Seconds | undefined {
  const trimmed = text.trim();
  if (/^\d{1,12}(\.\d+)?$/.test(trimmed)) return seconds(Number(trimmed));
  const parts = /^(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/.exec(trimmed);
  return parts === null ? undefined : seconds(Number(parts[1]) * 3600 + Number(parts[2]) * 60 + Number(parts[3] ?? 0));
}
