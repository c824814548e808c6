import { micros, nodeIndex, seconds, type EventOf, type Leg, type LoggedEvent, type RunEvent } from '@shuttles/core';
import { toMinorUnit } from '@shuttles/core/internal';
import type { OperatorFunction } from 'rxjs';
import { moneyIn, type Narrated } from '../narration/describe-event.js';
import { words } from '../narration/phrases.js';
import { flagsOf, lengthSource, type TripStatus } from '../projections/records.js';
import { sumOf } from '../projections/statistics.js';
import { passengersIn } from '../run/event-filter.js';
import { unknownId, type Run } from '../run/run.js';
import { fold } from '../streams/read-model.js';
import { explainGivingUp, explainHail, explainQuote, explainRefusal, explainRejection } from './reason-wording.js';
import type { EventRef, Receipt, ReceiptEnds, ReceiptPlace } from './receipt.js';

type Writable<Shape> = {
  -readonly [Key in keyof Shape]: Shape[Key] extends readonly (infer Item)[] ? Item[] : Shape[Key];
};

const blankReceipt = (run: Narrated, passenger: string, party: number): Writable<Receipt> => ({
  passenger,
  party,
  status: 'waiting',
  outcome: null,
  shuttle: null,
  tariff: { ...run.started.settings.tariff },
  ...(run.started.calendar && { calendar: { ...run.started.calendar } }),
  request: null,
  offer: null,
  boarded: null,
  alighted: null,
  legs: [],
  fareMicros: 0,
  creditMicros: 0,
  roundingMicros: 0,
  chargedMicros: null,
  recordedMicros: null,
  soloMicros: null,
  savingMicros: null,
  flags: [],
  quotes: [],
  sightings: [],
  refusals: [],
  hails: [],
});

function placeAt(run: Narrated, node: number): ReceiptPlace {
  const placeName = run.placeName?.(node);
  return { node: run.nodeName(node), ...(placeName !== undefined && { placeName }) };
}

function endsAt(run: Narrated, fromNode: number, toNode: number): ReceiptEnds {
  const [fromName, toName] = [run.placeName?.(fromNode), run.placeName?.(toNode)];
  const ends = { from: run.nodeName(fromNode), to: run.nodeName(toNode), fromNode, toNode };
  return { ...ends, ...(fromName !== undefined && { fromName }), ...(toName !== undefined && { toName }) };
}

/** A receipt being filled in from the events that concern its passenger. It shares no object with another. */
class OpenReceipt {
  readonly receipt: Writable<Receipt>;
  /** The changes to their legs in the latest step that had any, which explain the price that they are then told. */
  private repricings: EventOf<'LegRepriced'>[] = [];

  constructor(
    private readonly run: Narrated,
    { passenger, party, person, record }: EventOf<'RideRequested' | 'RequestRejected'>,
    private readonly partyOf: (passenger: string) => number,
  ) {
    this.receipt = blankReceipt(run, passenger, party);
    this.receipt.recordedMicros = record?.chargeMicros ?? null;
    if (person !== undefined) this.receipt.person = person;
    const table = run.started.record;
    if (record === undefined || table === undefined) return;
    this.receipt.record = {
      line: record.line,
      metres: record.metres,
      length: lengthSource(record),
      knowsWait: table.requestTimes,
      knowsDirect: run.started.map.edges > 0 || record.directMetres !== undefined,
      columns: Object.fromEntries(table.columns.map((name, at) => [name, record.cells[at] ?? ''])),
    };
  }

  add(event: RunEvent): void {
    switch (event.type) {
      case 'RideRequested':
        return this.request(event);
      case 'PassengerSeen':
        return this.sighting(event);
      case 'PassengerRefused':
        return this.refusal(event);
      case 'HailUnanswered':
        return this.hail(event);
      case 'MeetingPointsAgreed':
        return this.meet(event);
      case 'OfferAccepted':
        return this.offer(event);
      case 'LegRepriced':
        return this.reprice(event);
      case 'FaresQuoted':
        return this.quote(event);
      case 'PassengerBoarded':
        return this.board(event);
      case 'LegCompleted':
        return this.leg(event);
      case 'PassengerAlighted':
        return this.alight(event);
      case 'RideStarted':
        return this.setOff(event);
      case 'RideEnded':
        return this.arrive(event);
      case 'PassengerGaveUp':
        return this.end(event, 'gave_up', event.reason, explainGivingUp(event.reason));
      case 'PassengerCancelled':
        return this.end(event, 'cancelled', event.reason ?? 'cancelled', words(event.reason ?? 'cancelled'));
      case 'PassengerStranded':
        return this.end(event, 'stranded', event.reason, `stranded: ${words(event.reason)}`);
      case 'RequestRejected':
        return this.end(event, 'unroutable', event.reason, explainRejection(event));
    }
  }

  private request(event: EventOf<'RideRequested'>): void {
    const { seq, time, origin, destination } = event;
    const { appears, givesUp, arriveBy, directMetres, directSeconds } = event;
    this.receipt.request = {
      seq,
      time,
      ...endsAt(this.run, origin, destination),
      appears,
      givesUp,
      arriveBy,
      directMetres,
      directSeconds,
      ...(event.wheelchairs !== undefined && { wheelchairs: event.wheelchairs }),
    };
    this.receipt.soloMicros = event.soloMicros;
  }

  private sighting({ seq, time, shuttle, node, walkMetres }: EventOf<'PassengerSeen'>): void {
    this.receipt.sightings.push({ seq, time, shuttle, ...placeAt(this.run, node), walkMetres });
  }

  private refusal(event: EventOf<'PassengerRefused'>): void {
    const { seq, time, shuttle, reason, figures } = event;
    const explanation = explainRefusal(event, (micros) => moneyIn(this.run, micros));
    this.receipt.refusals.push({ seq, time, shuttle, ...placeAt(this.run, event.node), reason, figures, explanation });
  }

  private hail(event: EventOf<'HailUnanswered'>): void {
    const { seq, time, shuttlesInRange, refusals } = event;
    this.receipt.hails.push({ seq, time, shuttlesInRange, refusals, explanation: explainHail(event) });
  }

  private meet({ seq, time, pickup, dropoff, reachesPickup, secondsAfter }: EventOf<'MeetingPointsAgreed'>): void {
    const walks = { metresBefore: pickup.metres, metresAfter: dropoff.metres, reachesPickup, secondsAfter };
    this.receipt.meeting = { seq, time, ...endsAt(this.run, pickup.node, dropoff.node), ...walks };
  }

  private offer({ seq, time, shuttle, pickupAt, promises }: EventOf<'OfferAccepted'>): void {
    this.receipt.offer ??= { seq, time, shuttle, pickupAt, promises };
  }

  private rides(leg: Leg | null): leg is Leg {
    return leg !== null && leg.riders.some((id) => id === this.receipt.passenger);
  }

  private reprice(event: EventOf<'LegRepriced'>): void {
    if (this.repricings[0]?.step !== event.step) this.repricings = [];
    if (this.rides(event.before) || this.rides(event.after)) this.repricings.push(event);
  }

  private quote(event: EventOf<'FaresQuoted'>): void {
    const { passenger, quotes } = this.receipt;
    const told = event.quotes.find((quote) => quote.passenger === passenger);
    if (told === undefined) return;
    const changes = this.repricings[0]?.step === event.step ? this.repricings : [];
    const metresOn = (leg: Leg | null): number => (this.rides(leg) ? leg.metres : 0);
    const addedMetres = sumOf(changes, ({ before, after }) => metresOn(after) - metresOn(before));
    quotes.push({
      seq: event.seq,
      time: event.time,
      fareMicros: told.fareMicros,
      cause: event.cause,
      causedBy: event.causedBy.slice(),
      repricings: changes.map(({ seq }) => seq),
      explanation: explainQuote(event, passenger, addedMetres),
    });
  }

  private board(event: EventOf<'PassengerBoarded'>): void {
    const { receipt } = this;
    const { seq, time, walkMetres, directMetres } = event;
    receipt.status = 'riding';
    receipt.shuttle = event.shuttle;
    receipt.boarded = { seq, time, ...placeAt(this.run, event.node), walkMetres, directMetres };
    receipt.soloMicros = event.soloMicros;
  }

  private leg(event: Leg & EventRef, estimated = this.run.started.distances === 'estimated'): void {
    const { receipt, run } = this;
    const parties = event.riders.map((id) => this.partyOf(id));
    const shareMicros = event.sharesMicros[event.riders.findIndex((id) => id === receipt.passenger)] ?? 0;
    receipt.fareMicros += shareMicros;
    receipt.legs.push({
      seq: event.seq,
      time: event.time,
      ...endsAt(run, event.from, event.to),
      metres: event.metres,
      seconds: event.seconds,
      estimated,
      costMicros: event.costMicros,
      riders: event.riders.slice(),
      parties,
      sharesMicros: event.sharesMicros.slice(),
      seatsTaken: sumOf(parties, (party) => party),
      shareMicros,
    });
  }

  private alight(event: Omit<EventOf<'PassengerAlighted'>, 'type' | 'shuttle'>): void {
    const { receipt } = this;
    const { seq, time, rideMetres, lateSeconds, chargedMicros } = event;
    if (receipt.shuttle === null || (receipt.record?.length === 'unknown' && !receipt.record.knowsDirect))
      receipt.soloMicros = event.fareMicros;
    const { soloMicros, tariff } = receipt;
    const quoteMicros = receipt.quotes[0]?.fareMicros ?? null;
    receipt.alighted = { seq, time, ...placeAt(this.run, event.node), rideMetres, lateSeconds };
    receipt.creditMicros = event.creditMicros;
    receipt.roundingMicros = event.roundingMicros;
    receipt.chargedMicros = chargedMicros;
    receipt.recordedMicros = event.recordedMicros;
    receipt.savingMicros = toMinorUnit(soloMicros ?? 0, tariff) - chargedMicros;
    receipt.flags = flagsOf({ chargedMicros, quoteMicros, soloMicros, lateSeconds }, tariff);
    this.end(event, 'delivered', null, 'delivered');
  }

  private setOff({ seq, time }: EventOf<'RideStarted'>): void {
    const { receipt } = this;
    const { fromNode = 0, directMetres = 0 } = receipt.request ?? {};
    receipt.status = 'riding';
    receipt.boarded = { seq, time, ...placeAt(this.run, fromNode), walkMetres: 0, directMetres };
  }

  /** A ride in no known vehicle is its own only leg. */
  private arrive(event: EventOf<'RideEnded'>): void {
    const { receipt } = this;
    const { passenger, rideMetres: metres, fareMicros, time } = event;
    const { fromNode: from = 0, toNode: to = 0 } = receipt.request ?? {};
    const duration = seconds(time - (receipt.boarded?.time ?? time));
    const leg = { from: nodeIndex(from), to: nodeIndex(to), metres, seconds: duration, costMicros: fareMicros };
    this.leg({ ...event, ...leg, riders: [passenger], sharesMicros: [fareMicros] }, receipt.record?.metres === null);
    this.alight({ ...event, node: leg.to, lateSeconds: seconds(0), creditMicros: micros(0) });
  }

  private end({ seq, time }: EventRef, status: TripStatus, reason: string | null, explanation: string): void {
    this.receipt.status = status;
    this.receipt.outcome = { seq, time, reason, explanation };
  }
}

const opensATrip = (event: RunEvent): event is EventOf<'RideRequested' | 'RequestRejected'> =>
  event.type === 'RideRequested' || event.type === 'RequestRejected';

/** Every passenger's receipt as their trip ends, and at the end of the log those still under way. It holds only those. */
export const toReceipts = (run: Narrated): OperatorFunction<readonly LoggedEvent[], Receipt[]> =>
  fold<Map<string, OpenReceipt>, Receipt>({
    initial: () => new Map(),
    evolve: (open, event, emit) => {
      if (opensATrip(event)) {
        open.set(event.passenger, new OpenReceipt(run, event, (id) => open.get(id)?.receipt.party ?? 1));
      }
      passengersIn(event).forEach((id, at, all) => {
        const trip = all.indexOf(id) === at ? open.get(id) : undefined;
        trip?.add(event);
        if (trip?.receipt.outcome && open.delete(id)) emit(trip.receipt);
      });
      return open;
    },
    finish: (open, emit) => open.forEach(({ receipt }) => emit(receipt)),
  });

/** One passenger's receipt, from their own events alone. Throws an InputError if the run has no such passenger. */
export function receiptOf(run: Run, passenger: string): Receipt {
  const events: readonly RunEvent[] = run.find({ passenger });
  const asked = events.find(opensATrip);
  if (asked === undefined) throw unknownId(run, 'passenger', passenger);
  const parties = new Map<string, number>([[passenger, asked.party]]);
  const partyOf = (id: string): number => {
    if (!parties.has(id)) {
      const [request] = run.find({ passenger: id, types: ['RideRequested'] });
      parties.set(id, request?.type === 'RideRequested' ? request.party : 1);
    }
    return parties.get(id) ?? 1;
  };
  const trip = new OpenReceipt(run, asked, partyOf);
  for (const event of events) if (trip.receipt.outcome === null) trip.add(event);
  return trip.receipt;
}

/**
 * The ids of someone's rides, in the log's order. Their later rides have their id with a number, as "Ann#2" has;
 * only where a table gave each ride an id of its own must all the requests be read.
 */
export function ridesOfPerson(run: Run, person: string): string[] {
  const numbered = run
    .passengerIds()
    .filter((id) => id.startsWith(person) && /^(#\d+)?$/.test(id.slice(person.length)));
  if (numbered.length > 0 || run.started.record === undefined) return numbered;
  return [...run.select({ types: ['RideRequested', 'RequestRejected'] })].flatMap((seq) => {
    const event = run.eventAt(seq);
    return opensATrip(event) && event.person === person ? event.passenger : [];
  });
}

/** For each leg of a receipt, the edges driven, as positions in the map's edge list. */
export function routesOf(run: Run, { shuttle, boarded, legs }: Receipt): number[][] {
  const last = legs.at(-1);
  if (shuttle === null || boarded === null || last === undefined) return [];
  const routes: number[][] = [];
  let drives: (readonly number[])[] = [];
  for (const seq of run.select({ shuttle, types: ['ShuttleDeparted', 'DriveShortened', 'LegCompleted'] })) {
    if (seq < boarded.seq || seq > last.seq) continue;
    const event = run.eventAt(seq);
    if (event.type === 'ShuttleDeparted') drives.push(event.edges);
    else if (event.type === 'DriveShortened') drives.push(drives.pop()?.slice(0, event.edgeCount) ?? []);
    else {
      routes.push(drives.flat());
      drives = [];
    }
  }
  return routes;
}
