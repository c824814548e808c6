import type { RideRequest } from '../demand.js';
import type { ShuttleFact } from '../events/event.js';
import { positionAt, type Position, type Situation } from '../plan/situation.js';
import type { Offer, Policy } from '../policies/policy.js';
import type { Roads } from '../roads.js';
import type { Settings } from '../settings.js';
import type { HeardHail } from '../state/run-state.js';
import { applyToShuttle } from '../state/shuttle-reducer.js';
import { copyShuttle, type Shuttle } from '../state/shuttle.js';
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

/** A decision in the making: each fact is reduced into a private copy of the shuttle, so later rules see earlier results. */
export class Decision {
  readonly facts: ShuttleFact[] = [];
  readonly shuttle: Shuttle;
  readonly roads: Roads;
  readonly settings: Settings;
  readonly policy: Policy;
  position: Position;

  constructor(
    rules: Rules,
    shuttle: Shuttle,
    readonly now: Seconds,
  ) {
    this.shuttle = copyShuttle(shuttle);
    this.roads = rules.roads;
    this.settings = rules.settings;
    this.policy = rules.policy;
    this.position = positionAt(shuttle, now, rules.roads);
  }

  get situation(): Situation {
    const { shuttle, now, position, roads, settings } = this;
    return { shuttle, now, position, roads, settings };
  }

  record(fact: ShuttleFact): void {
    this.facts.push(fact);
    applyToShuttle(this.shuttle, fact, this.now);
    if (fact.type === 'ShuttleArrived') this.position = positionAt(this.shuttle, this.now, this.roads);
  }
}
