import type { EventOf, Figures } from '@shuttles/core';
import { counted, describeFigures, distance, duration, listed, passengers, words } from '../narration/phrases.js';

type Money = (micros: number) => string;

const meanings = new Map([
  ['direction', 'it was heading another way'],
  ['backwards', 'it had already been to the destination'],
  ['seats', 'too few seats were free'],
  ['deviation', 'the destination was off its path'],
  ['detour', 'a ride would have taken too long'],
  ['deadline', 'someone would have arrived late'],
  ['wait', 'a pickup would have come too late'],
  ['fare', 'a fare would have passed its quote or the solo fare'],
  ['wheelchair', 'no wheelchair place was free'],
  ['shift', 'the ride did not fit into a shift'],
]);

const degrees = (value: number): string => `${Math.round(value * 1000) / 1000}°`;

/** Two numbers that decided a refusal must not read the same, so close ones are given in full. */
function contrast(one: number, other: number, format: (value: number) => string, unit: string): [string, string] {
  const short: [string, string] = [format(one), format(other)];
  return short[0] === short[1] && one !== other ? [`${one} ${unit}`, `${other} ${unit}`] : short;
}

/** The built-in policies' numbers as a clause; undefined for any other set. */
function numbersInWords(reason: string, figures: Figures): string | undefined {
  const { angleDegrees, limitDegrees, party, openSeats, deviationMetres, limitMetres, stopsAgo } = figures;
  const { changeSeconds, originalSeconds, limitSeconds, availableSeconds } = figures;
  if (reason === 'direction' && angleDegrees !== undefined && limitDegrees !== undefined) {
    return `the destination lay ${degrees(angleDegrees)} off its course, and the limit is ${degrees(limitDegrees)}`;
  }
  if (reason === 'seats' && party !== undefined && openSeats !== undefined) {
    return `it had ${counted(openSeats, 'seat')} free, for a party of ${party}`;
  }
  if (reason === 'backwards' && stopsAgo !== undefined) {
    return stopsAgo === 0
      ? 'it was at the destination'
      : `it had left the destination ${counted(stopsAgo, 'stop')} ago`;
  }
  if (reason === 'deviation' && deviationMetres !== undefined && limitMetres !== undefined) {
    const [length, limit] = contrast(deviationMetres, limitMetres, distance, 'm');
    return `by way of the destination its path would be ${length}, and the limit is ${limit}`;
  }
  if (changeSeconds === undefined) return undefined;
  if (reason === 'detour' && originalSeconds !== undefined && limitSeconds !== undefined) {
    const [time, limit] = contrast(changeSeconds, limitSeconds, duration, 's');
    return `its first rider would need ${time} instead of ${duration(originalSeconds)}, and it must be under ${limit}`;
  }
  if (reason === 'deadline' && availableSeconds !== undefined) {
    const [time, left] = contrast(changeSeconds, Math.max(0, availableSeconds), duration, 's');
    return `its first rider would need ${time}, and had ${left} left`;
  }
  return undefined;
}

export function explainRefusal({ reason, figures }: { reason: string; figures: Figures }, money: Money): string {
  const clause = numbersInWords(reason, figures);
  if (clause !== undefined) return clause;
  const numbers = describeFigures(figures, money);
  return `${meanings.get(reason) ?? words(reason)}${numbers === '' ? '' : ` (${numbers})`}`;
}

export function explainHail({ shuttlesInRange, refusals }: EventOf<'HailUnanswered'>): string {
  if (shuttlesInRange === 0) return 'no shuttle was in range';
  const reasons = refusals.map(({ reason, shuttles }) => `for ${shuttles}, ${meanings.get(reason) ?? words(reason)}`);
  return `${counted(shuttlesInRange, 'shuttle')} in range${reasons.length === 0 ? '' : `: ${reasons.join('; ')}`}`;
}

/** `addedMetres` is how much longer the change of plan made this passenger's ride. */
export function explainQuote(event: EventOf<'FaresQuoted'>, passenger: string, addedMetres: number): string {
  const others = event.causedBy.filter((id) => id !== passenger);
  if (others.length < event.causedBy.length) {
    return `the first price${others.length === 0 ? '' : `, on joining with ${listed(others)}`}`;
  }
  const cause = `${passengers(others)} ${event.cause === 'joining' ? 'joined' : 'cancelled'}`;
  if (Math.abs(addedMetres) < 0.5) return cause;
  return `${cause}, making the ride ${distance(Math.abs(addedMetres))} ${addedMetres > 0 ? 'longer' : 'shorter'}`;
}

export function explainGivingUp(reason: string): string {
  if (reason === 'unseen') return 'gave up: no shuttle with a free seat saw them';
  if (reason === 'out_of_range') return 'gave up: no shuttle was in range of their last hail';
  if (reason === 'unserved') return 'gave up: the record shows no pickup';
  return `gave up: the last refusal was for ${words(reason)}`;
}

export const explainRejection = ({ reason, detail, record }: EventOf<'RequestRejected'>): string =>
  `${record ? `set aside (${words(reason)})` : 'cannot be routed'}: ${detail.replace(/\.$/, '')}`;
