import { decodeEvent, type DemandRow, type Fact, type RideRequest, type RunEvent, type FactOf } from '@shuttles/core';
import { satisfying } from '@shuttles/core/internal';
import { isRight } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';

export const Whole = satisfying<number>('a whole number', (value) => Number.isSafeInteger(value) && Number(value) >= 0);

/** An id that we made, fit to stand in a subject or a stream's name as it is. */
export const Key = satisfying<string>('a key', (value) => typeof value === 'string' && /^[\w-]{1,64}$/.test(value));

/** Core checks whole lines of a log, so a part of one is padded out. */
const PADDING = { seq: 1, step: 1, time: 0, stream: '', hash: '0'.repeat(64) };
const isLine = (value: object): boolean => isRight(decodeEvent(value));

export const AnyEvent = satisfying<RunEvent>(
  'an event',
  (value) => t.UnknownRecord.is(value) && isLine({ ...value, hash: PADDING.hash }),
);

export const AnyFact = satisfying<Fact>(
  'a fact',
  (value) => t.UnknownRecord.is(value) && isLine({ ...value, ...PADDING }),
);

export const Header = satisfying<FactOf<'RunStarted'>>(
  "a run's header",
  (value) => AnyFact.is(value) && value.type === 'RunStarted',
);

export const AnyRow = satisfying<DemandRow>(
  'a row of demand',
  (value) =>
    t.UnknownRecord.is(value) &&
    ('reason' in value
      ? AnyFact.is({ ...value, type: 'RequestRejected' })
      : Request.is({ ...value, directMetres: 0, directSeconds: 0, soloMicros: 0 })),
);

export const Request = satisfying<RideRequest>(
  'a ride request',
  (value) => t.UnknownRecord.is(value) && AnyFact.is({ ...value, type: 'RideRequested' }),
);
