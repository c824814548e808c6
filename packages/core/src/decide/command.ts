import type { RideRequest } from '../demand.js';
import type { Offer, Policy } from '../policies/policy.js';
import type { Roads } from '../roads.js';
import type { Settings } from '../settings.js';
import type { HeardHail } from '../state/run-state.js';
import type { PassengerId, Seconds } from '../units.js';

/** What stays the same from one decision to the next. */
export interface Rules {
  readonly roads: Roads;
  readonly settings: Settings;
  readonly policy: Policy;
}

/** What the world asks of one shuttle. Plain data, so it can cross a network. */
export type Command = { readonly now: Seconds } & (
  | {
      /** At a node: let riders off, look, drive on. */
      readonly type: 'proceed';
      readonly inSight: readonly RideRequest[];
      /** Nobody is left to serve, so an idle shuttle stays where it is. */
      readonly closing: boolean;
      /** The latest hails that this shuttle has heard, where it rebalances. */
      readonly heard?: readonly HeardHail[] | undefined;
    }
  /** The passenger has taken this shuttle's offer. */
  | { readonly type: 'book'; readonly request: RideRequest; readonly offer: Offer }
  | { readonly type: 'withdraw'; readonly passenger: PassengerId }
  /** End an idle drive at the next node. */
  | { readonly type: 'halt' }
);
