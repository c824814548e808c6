import { isLeft, left, right, type Either } from 'fp-ts/lib/Either.js';
import type * as t from 'io-ts';
import { Envelope, factCodecs, type LoggedEvent } from './event.js';
import { FORMAT_VERSION } from './run-facts.js';

const codecOfType = new Map<unknown, t.Mixed>(factCodecs.map((codec) => [codec.props.type.value, codec]));

function firstFault(codec: t.Mixed, value: unknown): string | undefined {
  const result = codec.decode(value);
  const error = isLeft(result) ? result.left[0] : undefined;
  if (error === undefined) return undefined;
  const field = error.context.flatMap((entry) => entry.key || []).join('.');
  const found = error.value === undefined ? 'missing' : JSON.stringify(error.value).slice(0, 60);
  return `"${field}" should be ${error.context.at(-1)?.type.name} but is ${found}`;
}

/** Checks a parsed line of a log. The left says what is wrong with it. */
export function decodeEvent(value: unknown): Either<string, LoggedEvent> {
  if (typeof value !== 'object' || value === null) return left('this is not an event');
  const type = (value as { type?: unknown }).type;
  const codec = codecOfType.get(type);
  if (codec === undefined) return left(`${JSON.stringify(type)?.slice(0, 60)} is not a type of event`);
  if (Envelope.is(value) && codec.is(value)) return right(value as LoggedEvent);

  const format = (value as { format?: unknown }).format;
  if (type === 'RunStarted' && typeof format === 'number' && format > FORMAT_VERSION) {
    return left(`the run is in format ${format}, and this release reads up to format ${FORMAT_VERSION}`);
  }
  return left(firstFault(Envelope, value) ?? firstFault(codec, value) ?? 'this is not an event');
}
