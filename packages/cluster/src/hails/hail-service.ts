import type { Msg } from '@nats-io/transport-node';
import { isUnroutable, seconds, type DemandRow, type RunEvent, type Seconds } from '@shuttles/core';
import { satisfying } from '@shuttles/core/internal';
import { demandIn, type World } from '@shuttles/sim/internal';
import { isLeft, left, right, type Either } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import type { Link } from '../nats/link.js';
import { unpack } from '../nats/messages.js';
import { fareSubject, isOurs, runSubject } from '../nats/subjects.js';
import {
  journeyOf,
  MOST_REQUEST_BYTES,
  readHail,
  scheduleOf,
  type HailError,
  type HailRules,
  type HailedTrip,
} from './hail-request.js';
import { Rides } from './rides.js';

const MOST_WAITING = 10_000;
const RideQuery = t.type({ id: satisfying<string>('text', t.string.is) }, 'a JSON object');

const isSameJourney = (row: DemandRow, { origin, destination, party }: HailedTrip): boolean =>
  !isUnroutable(row) && row.origin === origin && row.destination === destination && row.party === party;

export interface HailServiceOptions {
  readonly name: string;
  readonly open: boolean;
  readonly currency: string;
  readonly rules: HailRules;
  readonly demand: readonly DemandRow[];
}

/** Where other programs hail rides and follow them. A hail is answered once it is in the run, and no sooner. */
export class HailService {
  private readonly rides: Rides;
  /** Every id that is spoken for: the scenario's, the run's and those on their way in. */
  private readonly requests: Map<string, DemandRow>;
  private readonly scenarioRows: number;
  private readonly unanswered = new Map<string, Msg[]>();
  private readonly inbox: Msg[] = [];
  private nextRow: number;
  private open: boolean;

  constructor(
    private readonly link: Link,
    private readonly setup: HailServiceOptions,
  ) {
    this.rides = new Rides(setup.currency);
    this.requests = new Map(setup.demand.map((row) => [row.passenger, row]));
    this.scenarioRows = this.nextRow = setup.demand.reduce((next, { row }) => Math.max(next, row + 1), 0);
    this.open = setup.open;
  }

  get isOpen(): boolean {
    return this.open;
  }

  get trips(): number {
    return this.requests.size;
  }

  /** The scenario's rows that the run does not hold yet. */
  get demandToCome(): DemandRow[] {
    return this.setup.demand.filter(({ passenger }) => this.rides.get(passenger) === undefined);
  }

  observe(event: RunEvent): void {
    this.rides.apply(event);
    const row = demandIn(event);
    if (row === undefined) return;
    this.requests.set(row.passenger, row);
    this.nextRow = Math.max(this.nextRow, row.row + 1);
  }

  /** To call once the run's past has been observed. */
  listen(status: () => object): void {
    const { link, setup } = this;
    this.rides.takeChanged();
    link.listen(runSubject(setup.name, 'hail'), (message) => this.receive(message));
    link.listen(runSubject(setup.name, 'ride'), (message) => this.lookUp(message));
    link.listen(runSubject(setup.name, 'status'), ({ reply }) => this.answer(reply, status()));
    link.listen(runSubject(setup.name, 'close'), ({ reply }) => {
      this.open = false;
      this.answer(reply, status());
    });
  }

  /** Hands the hails that have come to the world, between two of its tasks. */
  admit(world: World, clock: number): void {
    if (!this.open) world.close();
    if (this.inbox.length === 0) return;
    const now = seconds(Math.max(clock, world.time + 0.001));
    for (const message of this.inbox.splice(0)) {
      const id = this.enter(message, world, now);
      if (isLeft(id)) this.refuse(message, id.left);
      else if (this.rides.get(id.right)) this.answer(message.reply, { ride: this.rides.get(id.right) });
      else this.unanswered.set(id.right, [...(this.unanswered.get(id.right) ?? []), message]);
    }
  }

  /** Tells what the steps recorded since the last call have changed. */
  announce(): void {
    for (const ride of this.rides.takeChanged()) {
      for (const { reply } of this.unanswered.get(ride.id) ?? []) this.answer(reply, { ride });
      this.unanswered.delete(ride.id);
      this.link.tell(fareSubject(this.setup.name, ride.id), ride);
    }
  }

  private receive(message: Msg): void {
    if (this.inbox.length + this.unanswered.size < MOST_WAITING) this.inbox.push(message);
    else this.refuse(message, { code: 'busy', message: 'too many hails are waiting; try again' });
  }

  /** Gives the ride's id. The same hail sent again names the ride that it made the first time. */
  private enter(message: Msg, world: World, now: Seconds): Either<HailError, string> {
    const hail = readHail(message.data);
    if (isLeft(hail)) return hail;
    const { id } = hail.right;
    const journey = journeyOf(hail.right, this.setup.rules);
    if (isLeft(journey)) return journey;
    const earlier = this.requests.get(id);
    if (earlier !== undefined) {
      const isRepeat = earlier.row >= this.scenarioRows && isSameJourney(earlier, journey.right);
      return isRepeat ? right(id) : left({ code: 'id_taken', message: 'another ride has this id' });
    }
    if (!this.open)
      return left({ code: 'closed', message: 'the run takes no hails; `live --open` does, until closed' });
    const schedule = scheduleOf(hail.right, now, this.setup.rules);
    if (isLeft(schedule)) return schedule;
    const row = { ...journey.right, ...schedule.right, row: this.nextRow++ };
    this.requests.set(id, row);
    world.add(row);
    return right(id);
  }

  private lookUp(message: Msg): void {
    const query = unpack(RideQuery, message.data, MOST_REQUEST_BYTES);
    if (isLeft(query)) return this.refuse(message, { code: 'malformed', message: query.left });
    const ride = this.rides.get(query.right.id);
    if (ride) this.answer(message.reply, { ride });
    else this.refuse(message, { code: 'unknown', message: 'the run holds no ride with this id' });
  }

  private refuse({ reply }: Msg, error: HailError): void {
    this.answer(reply, { error });
  }

  /** The caller chooses where the answer goes, and must not get `live` to write into a stream that way. */
  private answer(reply: string | undefined, content: object): void {
    if (reply !== undefined && !isOurs(reply)) this.link.tell(reply, content);
  }
}
