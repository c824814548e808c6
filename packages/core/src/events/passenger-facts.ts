import * as t from 'io-ts';
import { tripFields, unroutableFields } from '../demand.js';
import { Count, Metres, Micros, PassengerId, PositiveCount, Seconds } from '../units.js';
import { fact } from './fact.js';

const requestFields = { ...tripFields, directMetres: Metres, directSeconds: Seconds, soloMicros: Micros };

/** A wanted trip, with what it would take and cost alone. A party's solo fare is that of one shuttle for all of them. */
export type RideRequest = t.TypeOf<t.TypeC<typeof requestFields>>;

export const passengerFacts = [
  /** Recorded when they book or, with no booking, when they appear. */
  fact('RideRequested', requestFields),
  /** The time has come for someone who booked ahead. */
  fact('PassengerAppeared', { passenger: PassengerId }),
  fact('RequestRejected', unroutableFields),
  fact('HailUnanswered', {
    passenger: PassengerId,
    shuttlesInRange: Count,
    /** The commonest reason first. */
    refusals: t.array(t.type({ reason: t.string, shuttles: PositiveCount })),
  }),
  /** `reason` is the last refusal, `unseen`, or `out_of_range`. */
  fact('PassengerGaveUp', { passenger: PassengerId, reason: t.string }),
  fact('PassengerCancelled', { passenger: PassengerId }),
  /** The record ends before their trip does. */
  fact('PassengerStranded', { passenger: PassengerId, reason: t.string }),
] as const;
