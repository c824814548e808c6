import { isLeft, left, mapLeft, right, type Either } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { struct } from '../units.js';
import { Envelope, type Fact, type FactIn, type LoggedEvent } from './event.js';
import * as format1 from './format-1.js';
import { facts, FORMAT_VERSION, type FormatNumber } from './format-2.js';

/** Why a value is no event. `found` is JSON, cut short. */
export type DecodeFault =
  | { readonly kind: 'not_an_event' }
  | { readonly kind: 'newer_format'; readonly format: number }
  | { readonly kind: 'unknown_type'; readonly found: string; readonly format: FormatNumber }
  | { readonly kind: 'bad_field'; readonly field: string; readonly wanted: string; readonly found: string };

const codecsOf = (table: Record<string, t.Props>): ReadonlyMap<unknown, t.Mixed> =>
  new Map(Object.entries(table).map(([type, fields]) => [type, struct({ type: t.literal(type), ...fields }, type)]));

/** Each format's codecs, by type of event. */
export const codecs: Readonly<Record<FormatNumber, ReadonlyMap<unknown, t.Mixed>>> = {
  1: codecsOf(format1.facts),
  2: codecsOf(facts),
};

/** Format 2 only adds, so there is nothing to change. This stops compiling if that ceases to be so. */
const liftFormat1 = (fact: FactIn<typeof format1.facts>): Fact => fact;

const shown = (value: unknown): string => (value === undefined ? 'missing' : JSON.stringify(value).slice(0, 60));

function firstFault(codec: t.Mixed, value: unknown): DecodeFault | undefined {
  const result = codec.decode(value);
  const error = isLeft(result) ? result.left[0] : undefined;
  if (error === undefined) return undefined;
  const field = error.context.flatMap((entry) => entry.key || []).join('.');
  return { kind: 'bad_field', field, wanted: error.context.at(-1)?.type.name ?? '', found: shown(error.value) };
}

/** The format that a line declares from there on. A later format may change all else about a log's first line. */
function formatDeclaredBy({ type, format }: Record<string, unknown>): number | undefined {
  if (typeof format !== 'number') return undefined;
  return type === 'RunStarted' || type === 'RunForked' || !codecs[FORMAT_VERSION].has(type) ? format : undefined;
}

/** The format of the line after this event. */
export const formatAfter = (event: Fact, before: FormatNumber): FormatNumber =>
  event.type === 'RunStarted' || event.type === 'RunForked' ? (event.format ?? before) : before;

function faultUnder(format: FormatNumber, value: Record<string, unknown>): DecodeFault | undefined {
  const codec = codecs[format].get(value['type']);
  if (codec === undefined) return { kind: 'unknown_type', found: shown(value['type'] ?? null), format };
  if (Envelope.is(value) && codec.is(value)) return undefined;
  return firstFault(Envelope, value) ?? firstFault(codec, value) ?? { kind: 'not_an_event' };
}

/**
 * The one place where a stored line becomes an event of today: it is checked by the codecs of its format, then lifted.
 * A reader that jumps into a log does not know the format there. The newest will do, since it takes in the older.
 */
export function readEvent(value: unknown, formatHere: FormatNumber = FORMAT_VERSION): Either<DecodeFault, LoggedEvent> {
  if (!t.UnknownRecord.is(value)) return left({ kind: 'not_an_event' });
  const format = formatDeclaredBy(value) ?? formatHere;
  if (format > FORMAT_VERSION) return left({ kind: 'newer_format', format });
  const oldFault = format === 1 ? faultUnder(1, value) : undefined;
  if (oldFault !== undefined) return left(oldFault);
  const event = format === 1 ? liftFormat1(value as FactIn<typeof format1.facts>) : value;
  const fault = faultUnder(FORMAT_VERSION, event);
  return fault === undefined ? right(event as LoggedEvent) : left(fault);
}

export function describeDecodeFault(fault: DecodeFault): string {
  switch (fault.kind) {
    case 'not_an_event':
      return 'this is not an event';
    case 'newer_format':
      return `the run is in format ${fault.format}, and this release reads up to format ${FORMAT_VERSION}`;
    case 'unknown_type':
      return `${fault.found} is not a type of event${fault.format === FORMAT_VERSION ? '' : ` in format ${fault.format}`}`;
    case 'bad_field':
      return `"${fault.field}" should be ${fault.wanted} but is ${fault.found}`;
  }
}

/** Checks a parsed line of a log, of any format up to this release's. The left says what is wrong with it. */
export const decodeEvent = (value: unknown): Either<string, LoggedEvent> =>
  mapLeft(describeDecodeFault)(readEvent(value));
