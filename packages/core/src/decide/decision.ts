import type { ShuttleFact } from '../events/event.js';
import { positionAt, type Position, type Situation } from '../plan/situation.js';
import type { Policy } from '../policies/policy.js';
import type { Roads } from '../roads.js';
import type { Settings } from '../settings.js';
import { applyToShuttle } from '../state/shuttle-reducer.js';
import { copyShuttle, type Shuttle } from '../state/shuttle.js';
import type { Seconds } from '../units.js';
import type { Rules } from './command.js';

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
