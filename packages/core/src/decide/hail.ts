import type { FactOf } from '../events/event.js';
import type { Offer, Refusal } from '../policies/policy.js';
import type { PassengerId, ShuttleId } from '../units.js';

/** The passenger's side of a hail. Answers may come in any order: the lowest score wins, then the lower shuttle number. */
export class Hail {
  best: { readonly shuttle: ShuttleId; readonly number: number; readonly offer: Offer } | null = null;
  private answers = 0;
  private readonly reasons = new Map<string, number>();

  constructor(private readonly passenger: PassengerId) {}

  get scoreToBeat(): number {
    return this.best === null ? Infinity : this.best.offer.score;
  }

  hear(shuttle: ShuttleId, number: number, answer: Offer | Refusal | null): void {
    this.answers += 1;
    if (answer === null || 'refuse' in answer) {
      const reason = answer?.refuse ?? 'no_offer';
      if (this.best === null) this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + 1);
    } else if (this.best === null || (answer.score - this.best.offer.score || number - this.best.number) < 0) {
      this.best = { shuttle, number, offer: answer };
    }
  }

  /** What to record if nobody made an offer. */
  unanswered(): FactOf<'HailUnanswered'> {
    const refusals = [...this.reasons]
      .map(([reason, shuttles]) => ({ reason, shuttles }))
      .sort((one, other) => other.shuttles - one.shuttles || (one.reason < other.reason ? -1 : 1));
    return { type: 'HailUnanswered', passenger: this.passenger, shuttlesInRange: this.answers, refusals };
  }
}
