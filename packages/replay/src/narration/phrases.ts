import type { Figures } from '@shuttles/core';

export const distance = (metres: number): string =>
  metres < 999.5 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(2)} km`;

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  return whole < 120 ? `${whole} s` : `${Math.floor(whole / 60)} min${whole % 60 === 0 ? '' : ` ${whole % 60} s`}`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** "A, B and C". */
export const listed = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

export const place = (id: string, name: string | undefined): string => name ?? `node ${id}`;

export const passengers = (ids: readonly string[]): string => `passenger${ids.length === 1 ? '' : 's'} ${listed(ids)}`;

/** `out_of_range` and `outOfRange` read "out of range". */
export const words = (name: string): string =>
  name.replace(/_|(?<=[a-z])[A-Z]/g, (mark) => (mark === '_' ? ' ' : ` ${mark.toLowerCase()}`));

const rounded = (value: number): string => String(Math.round(value * 100) / 100);

/** The numbers behind a decision, each in the unit that its name ends with: "angle 34.2°, limit 20°". */
export function describeFigures(figures: Figures, money: (micros: number) => string): string {
  const units: [suffix: string, format: (value: number) => string][] = [
    ['Degrees', (value) => `${rounded(value)}°`],
    ['Metres', distance],
    ['Seconds', duration],
    ['Micros', money],
  ];
  const phrases = Object.entries(figures).map(([name, value]) => {
    const [suffix, format] = units.find(([ending]) => name.endsWith(ending)) ?? ['', rounded];
    return `${words(name.slice(0, name.length - suffix.length))} ${format(value)}`;
  });
  return phrases.join(', ');
}

/** A formatted change, with its plus sign. */
export const signed = (amount: string): string => (Number(amount) > 0 ? `+${amount}` : amount);
