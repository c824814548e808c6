import type { Policy } from '../policy.js';
import { OfferSearch } from './offer-search.js';
import { screen, type Screen } from './screen.js';

/** Door to door: each shuttle offers its cheapest places for a pickup and a drop-off that keep every promise. */
export const fair: Policy = {
  name: 'fair',
  promises: true,
  offer: (situation, request, scoreToBeat) => new OfferSearch(situation, request, scoreToBeat).run(),
};

export const screenOf = (policy: Policy): Screen | undefined => (policy === fair ? screen : undefined);
