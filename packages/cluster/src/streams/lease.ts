import * as t from 'io-ts';
import { Whole } from '../nats/checks.js';

/** The right to append to a log, until a later lease is written into it. */
export const Lease = t.type({
  /** Which start of `live` granted it, from 1. */
  term: Whole,
  /** Which of that term's grants it is. */
  epoch: Whole,
  holder: t.string,
});
export type Lease = t.TypeOf<typeof Lease>;

export const NO_LEASE: Lease = { term: 0, epoch: 0, holder: '' };

export const isLater = (one: Lease, other: Lease): boolean => (one.term - other.term || one.epoch - other.epoch) > 0;

export const isSame = (one: Lease, other: Lease): boolean =>
  one.term === other.term && one.epoch === other.epoch && one.holder === other.holder;
