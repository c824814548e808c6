import type { Policy } from '../policy.js';
import { OfferSearch } from './offer-search.js';
import { cannotBeat } from './screen.js';

/** Door to door: each shuttle offers its cheapest places for a pickup and a drop-off that keep every promise. */
export const fair: Policy = {
  name: 'fair',
  promises: true,
  offer: (situation, request, scoreToBeat) =>
    cannotBeat(situation, request, scoreToBeat) ? null : new OfferSearch(situation, request, scoreToBeat).run(),
};
