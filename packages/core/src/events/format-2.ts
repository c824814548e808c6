// The events that this release records: those of format 1, with more types and more fields.
// A field added to a type of format 1 is `optional`, and left out where its feature is not in use.
import * as t from 'io-ts';
import { Finite, nullable, optional, satisfying, struct } from '../units.js';
import * as format1 from './format-1.js';

export const FORMAT_VERSION = 2;

export type FormatNumber = 1 | typeof FORMAT_VERSION;
export const FormatNumber = satisfying<FormatNumber>('1 or 2', (value) => value === 1 || value === FORMAT_VERSION);

export const tariff = { ...format1.tariff };

const fleet = { ...format1.fleet };

const policy = { ...format1.policy };

export const settings = { ...format1.settings, fleet: struct(fleet), policy: struct(policy), tariff: struct(tariff) };

/** A row of demand. Its optional fields pass by themselves into RideRequested, and from there into the state. */
export const trip = { ...format1.trip };

export const leg = { ...format1.leg };
const LegOrNull = nullable(struct(leg, 'Leg'));

export const promises = { ...format1.promises };

/** The numbers behind a decision, with units in their names: `angleDegrees`, `limitDegrees`. */
export const Figures = t.record(t.string, Finite);
export type Figures = t.TypeOf<typeof Figures>;

const old = format1.facts;

/** The fields of each type of event, without its place in the log. One with a `shuttle` is in that shuttle's stream. */
export const facts = {
  ...old,
  RunStarted: {
    ...old.RunStarted,
    /** The format in which the log was begun. */
    format: FormatNumber,
    settings: struct(settings),
  },
  RunForked: {
    ...old.RunForked,
    settings: struct(settings),
    /** The format from here on, where the parent's was older. */
    format: optional(FormatNumber),
  },

  RideRequested: { ...old.RideRequested, ...trip },

  OfferAccepted: { ...old.OfferAccepted, promises: struct(promises) },
  LegRepriced: { ...old.LegRepriced, before: LegOrNull, after: LegOrNull },
  LegCompleted: { ...old.LegCompleted, ...leg },
};
