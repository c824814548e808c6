import type { EventOf, Settings } from '@shuttles/core';
import { thousandths } from './pricing.js';
import type { Books, PassengerAccount } from './books.js';
import { CheckFailure, impossible, mismatch } from './verification.js';

const broken = ({ id }: PassengerAccount, how: string): CheckFailure =>
  new CheckFailure('promise', `passenger ${id} ${how}`);

/** A policy from a file may bear the same name, and makes what promises it likes. */
const isFair = ({ policy }: Settings): boolean => policy.name === 'fair' && policy.sha256 === null;

/** Where speeds change, a promise may allow for the direct path at the slowest of them, and for rounding. */
function longestDrive({ policy, network }: Settings, directSeconds: number): number {
  const detoured = policy.maxDetour * directSeconds;
  if (!network?.speedByTime) return detoured;
  const factors = [1, ...network.speedByTime.map(({ factor }) => factor)];
  return Math.max(detoured, (directSeconds * Math.max(...factors)) / Math.min(...factors) + 1);
}

/** Under `fair`, everyone taken on holds every promise, and none is looser than the rules say. */
export function checkPromisesMade({ settings }: Books, rider: PassengerAccount): void {
  if (!isFair(settings) || rider.vehicle === null) return;
  const { promises, request } = rider;
  if (promises === null) throw broken(rider, 'was taken on under the fair policy with no promises');
  const longest = thousandths(longestDrive(settings, request.directSeconds) + settings.fleet.dwell);
  if (promises.pickupBefore > request.givesUp) throw broken(rider, 'was not promised a pickup before they give up');
  if (thousandths(promises.longestRide ?? Infinity) > longest) {
    throw broken(rider, `was not promised a ride of at most ${longest / 1000} s`);
  }
  if ((promises.arriveBy ?? Infinity) > (request.arriveBy ?? Infinity)) {
    throw broken(rider, 'was not promised to arrive by their deadline');
  }
  if (promises.quoteMicros === null) throw broken(rider, 'was not promised their quote');
}

export function acceptOffer(
  books: Books,
  { shuttle, passenger, fareMicros, promises }: EventOf<'OfferAccepted'>,
): void {
  const rider = books.riderOf(books.vehicle(shuttle), passenger);
  if (rider.promises !== null || !books.takenOn.includes(rider)) {
    throw impossible(`passenger ${passenger} accepts an offer after they were taken on`);
  }
  if (fareMicros !== rider.told) throw mismatch('fare', `the offer to passenger ${passenger}`, fareMicros, rider.told);
  if (promises.quoteMicros !== null) {
    if (promises.quoteMicros !== fareMicros) throw mismatch('promise', 'the quote', promises.quoteMicros, fareMicros);
    if (fareMicros > rider.request.soloMicros) throw broken(rider, 'was quoted more than their solo fare');
  }
  rider.promises = promises;
  books.checked.promises += 1;
}

/** Only a cancellation may lift a fare above a promised quote. */
export function checkPriceRise(rider: PassengerAccount, fare: number): void {
  const quote = rider.promises?.quoteMicros ?? Infinity;
  if (fare > quote && fare > (rider.told ?? 0))
    throw broken(rider, 'has their fare lifted above their quote by a newcomer');
}

export function checkPickup(rider: PassengerAccount, time: number): void {
  const before = rider.promises?.pickupBefore ?? Infinity;
  if (time >= before) throw broken(rider, `boards at ${time} s, but was promised a pickup before ${before} s`);
}

export function checkArrival(rider: PassengerAccount, time: number): void {
  const ride = thousandths(time) - (rider.boardedAt ?? 0);
  const longest = rider.promises?.longestRide ?? Infinity;
  const due = rider.promises?.arriveBy ?? Infinity;
  if (ride > thousandths(longest))
    throw broken(rider, `rides for ${ride / 1000} s, but was promised at most ${longest} s`);
  if (time > due) throw broken(rider, `arrives at ${time} s, but was promised ${due} s`);
}
