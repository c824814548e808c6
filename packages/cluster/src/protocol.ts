import type { Command, Offer, PassengerId, Refusal, Seconds, ShuttleId } from '@shuttles/core';
import { satisfying } from '@shuttles/core/internal';
import * as t from 'io-ts';
import { AnyEvent, AnyFact, Header, Key, Request, Whole } from './nats/messages.js';
import { Lease } from './streams/stream-log.js';

// What `live`, `sweep` and workers say to one another. It is no public interface.

/** Raised with any change here. */
export const PROTOCOL = 2;

const isId = (value: unknown): boolean => typeof value === 'string' && value !== '';
const shuttle = satisfying<ShuttleId>('a shuttle id', isId);
const now = satisfying<Seconds>('a time', Number.isFinite);
const AnyOffer: t.Type<Offer> = t.type({ pickup: Whole, dropoff: Whole, score: t.number });
const AnyRefusal: t.Type<Refusal> = t.type({ refuse: t.string });

const callFields = {
  protocol: t.literal(PROTOCOL),
  release: t.string,
  /** New at each start of `live` or `sweep`, so a worker carries nothing over from the one before. */
  id: Key,
  /** Where the inputs and the streams are. */
  store: Key,
  name: t.string,
  leaseSeconds: t.number,
};
const RunCall = t.type({ ...callFields, work: t.literal('run'), header: Header, map: Key });
const SweepCall = t.type({
  ...callFields,
  work: t.literal('sweep'),
  policies: t.array(t.type({ name: t.string, sha256: t.union([t.string, t.null]) })),
});

/** Sent to all workers, several times in each lease. An answer renews the worker's leases. */
export const RollCall = t.union([RunCall, SweepCall]);
export type RollCall = t.TypeOf<typeof RollCall>;
export type RunCall = t.TypeOf<typeof RunCall>;
export type SweepCall = t.TypeOf<typeof SweepCall>;

/** `problem` says why the worker cannot take part. */
export const Presence = t.type({ worker: Key, problem: t.union([t.string, t.null]) });
export type Presence = t.TypeOf<typeof Presence>;

const AnyCommand: t.Type<Command> = t.union([
  t.type({ type: t.literal('proceed'), now, inSight: t.readonlyArray(Request), closing: t.boolean }),
  t.type({ type: t.literal('book'), now, request: Request, offer: AnyOffer }),
  t.type({ type: t.literal('withdraw'), now, passenger: satisfying<PassengerId>('a passenger id', isId) }),
  t.type({ type: t.literal('halt'), now }),
]);

/** A shuttle as `live` knows it. Every order carries the lease, so a worker that missed a grant still takes it up. */
const addressee = { shuttle, lease: Lease, version: Whole };

const HoldOrder = t.type({
  type: t.literal('hold'),
  run: Key,
  /** All that the worker is to hold from now on. */
  leases: t.array(t.type({ shuttle, lease: Lease })),
});

const DecideOrder = t.type({
  type: t.literal('decide'),
  run: Key,
  ...addressee,
  /** Rises from one command to the next. A retry keeps its id. */
  id: Whole,
  /** The step of the run that the decision will be. */
  step: Whole,
  command: AnyCommand,
  /** Stored with the decision, so that a restarted `live` finds the whole step. */
  afterwards: t.array(AnyFact),
});

const OfferOrder = t.type({
  type: t.literal('offer'),
  run: Key,
  now,
  request: Request,
  candidates: t.array(t.type({ ...addressee, number: Whole })),
});

export const Order = t.union([HoldOrder, DecideOrder, OfferOrder]);
export type Order = t.TypeOf<typeof Order>;
export type HoldOrder = t.TypeOf<typeof HoldOrder>;
export type DecideOrder = t.TypeOf<typeof DecideOrder>;
export type OfferOrder = t.TypeOf<typeof OfferOrder>;

export const Reply = t.union([
  t.type({ type: t.literal('decided'), events: t.array(AnyEvent) }),
  /** One answer for each candidate. */
  t.type({ type: t.literal('offered'), answers: t.array(t.union([AnyOffer, AnyRefusal, t.null])) }),
  t.type({
    type: t.literal('refused'),
    /** `fenced`: a later lease exists. `later`: ask again. `failed`: no worker could do it. */
    why: t.keyof({ fenced: null, later: null, failed: null }),
    message: t.string,
  }),
]);
export type Reply = t.TypeOf<typeof Reply>;

/** An order that a worker does not carry out, for a reason that is no fault of the policy. */
export class OrderRefused extends Error {
  constructor(
    readonly why: 'fenced' | 'later',
    message: string,
  ) {
    super(message);
  }
}
