import type { EventOf, EventType, Leg, RunEvent } from '@shuttles/core';
import { toMinorUnit } from '@shuttles/core/internal';
import { moneyIn } from '../narration/describe-event.js';
import { words } from '../narration/phrases.js';
import { flagsOf } from '../projections/records.js';
import { sumOf } from '../projections/statistics.js';
import { unknownId, type Run } from '../run/run.js';
import { explainGivingUp, explainHail, explainQuote, explainRefusal } from './explanations.js';
import type { ReceiptEnds, Receipt, ReceiptLeg, ReceiptQuote, EventRef } from './receipt.js';

/** One passenger's events, by type. */
type EventsByType = <Type extends EventType>(type: Type) => EventOf<Type>[];
type Ending = Pick<Receipt, 'status' | 'outcome'>;

const refTo = ({ seq, time }: EventRef): EventRef => ({ seq, time });

const endsOf = (run: Run, fromNode: number, toNode: number): ReceiptEnds => ({
  from: run.nodeName(fromNode),
  to: run.nodeName(toNode),
  fromNode,
  toNode,
});

function legsOf(run: Run, eventsOf: EventsByType, passenger: string): ReceiptLeg[] {
  const legs = eventsOf('LegCompleted');
  const partyOf = (id: string): number => {
    const [request] = run.find({ passenger: id, types: ['RideRequested'] });
    return request?.type === 'RideRequested' ? request.party : 1;
  };
  const parties = new Map([...new Set(legs.flatMap((leg) => leg.riders))].map((id) => [id, partyOf(id)]));
  return legs.map((leg) => ({
    ...refTo(leg),
    ...endsOf(run, leg.from, leg.to),
    metres: leg.metres,
    seconds: leg.seconds,
    estimated: run.started.distances === 'estimated',
    costMicros: leg.costMicros,
    riders: leg.riders,
    parties: leg.riders.map((id) => parties.get(id) ?? 1),
    sharesMicros: leg.sharesMicros,
    seatsTaken: sumOf(leg.riders, (id) => parties.get(id) ?? 1),
    shareMicros: leg.sharesMicros[leg.riders.findIndex((id) => id === passenger)] ?? 0,
  }));
}

function quotesOf(eventsOf: EventsByType, passenger: string): ReceiptQuote[] {
  const ridden = (leg: Leg | null): boolean => leg?.riders.some((id) => id === passenger) ?? false;
  const metresOn = (leg: Leg | null): number => (leg && ridden(leg) ? leg.metres : 0);
  const repricings = eventsOf('LegRepriced').filter(({ before, after }) => ridden(before) || ridden(after));
  return eventsOf('FaresQuoted').flatMap((event) => {
    const quote = event.quotes.find((told) => told.passenger === passenger);
    if (quote === undefined) return [];
    const changes = repricings.filter(({ step }) => step === event.step);
    const addedMetres = sumOf(changes, ({ before, after }) => metresOn(after) - metresOn(before));
    return {
      ...refTo(event),
      fareMicros: quote.fareMicros,
      cause: event.cause,
      causedBy: event.causedBy,
      repricings: changes.map(({ seq }) => seq),
      explanation: explainQuote(event, passenger, addedMetres),
    };
  });
}

function endingIn(event: RunEvent): Ending | undefined {
  const ending = (status: Receipt['status'], reason: string | null, explanation: string): Ending => ({
    status,
    outcome: { ...refTo(event), reason, explanation },
  });
  switch (event.type) {
    case 'PassengerAlighted':
      return ending('delivered', null, 'delivered');
    case 'PassengerGaveUp':
      return ending('gave_up', event.reason, explainGivingUp(event.reason));
    case 'PassengerCancelled':
      return ending('cancelled', 'cancelled', 'cancelled');
    case 'PassengerStranded':
      return ending('stranded', event.reason, `stranded: ${words(event.reason)}`);
    case 'RequestRejected':
      return ending('unroutable', event.reason, `cannot be routed: ${event.detail.replace(/\.$/, '')}`);
  }
  return undefined;
}

function milestones(run: Run, eventsOf: EventsByType): Pick<Receipt, 'request' | 'offer' | 'boarded' | 'alighted'> {
  const first = <Type extends EventType, Fields>(
    type: Type,
    fields: (event: EventOf<Type>) => Fields,
  ): (EventRef & Fields) | null => {
    const [event] = eventsOf(type);
    return event === undefined ? null : { ...refTo(event), ...fields(event) };
  };
  return {
    request: first('RideRequested', (event) => {
      const { origin, destination, appears, givesUp, arriveBy, directMetres, directSeconds } = event;
      return { ...endsOf(run, origin, destination), appears, givesUp, arriveBy, directMetres, directSeconds };
    }),
    offer: first('OfferAccepted', ({ shuttle, pickupAt, promises }) => ({ shuttle, pickupAt, promises })),
    boarded: first('PassengerBoarded', ({ node, walkMetres, directMetres }) => ({
      node: run.nodeName(node),
      walkMetres,
      directMetres,
    })),
    alighted: first('PassengerAlighted', ({ node, rideMetres, lateSeconds }) => ({
      node: run.nodeName(node),
      rideMetres,
      lateSeconds,
    })),
  };
}

function encounters(run: Run, eventsOf: EventsByType): Pick<Receipt, 'sightings' | 'refusals' | 'hails'> {
  const place = (
    event: EventOf<'PassengerSeen' | 'PassengerRefused'>,
  ): EventRef & { shuttle: string; node: string } => ({
    ...refTo(event),
    shuttle: event.shuttle,
    node: run.nodeName(event.node),
  });
  return {
    sightings: eventsOf('PassengerSeen').map((event) => ({ ...place(event), walkMetres: event.walkMetres })),
    refusals: eventsOf('PassengerRefused').map((event) => ({
      ...place(event),
      reason: event.reason,
      figures: event.figures,
      explanation: explainRefusal(event, (micros) => moneyIn(run, micros)),
    })),
    hails: eventsOf('HailUnanswered').map((event) => ({
      ...refTo(event),
      shuttlesInRange: event.shuttlesInRange,
      refusals: event.refusals,
      explanation: explainHail(event),
    })),
  };
}

/** One passenger's receipt, from their own events alone. Throws an InputError if the run has no such passenger. */
export function receiptOf(run: Run, passenger: string): Receipt {
  const events: readonly RunEvent[] = run.find({ passenger });
  const eventsOf: EventsByType = (type) => events.filter((event): event is EventOf<typeof type> => event.type === type);
  const [request] = eventsOf('RideRequested');
  const asked = request ?? eventsOf('RequestRejected')[0];
  if (asked === undefined) throw unknownId(run, 'passenger', passenger);

  const [boarded] = eventsOf('PassengerBoarded');
  const [alighted] = eventsOf('PassengerAlighted');
  const ending = events.map(endingIn).find(Boolean) ?? { status: boarded ? 'riding' : 'waiting', outcome: null };
  const { tariff } = run.started.settings;
  const legs = legsOf(run, eventsOf, passenger);
  const quotes = quotesOf(eventsOf, passenger);
  const chargedMicros = alighted?.chargedMicros ?? null;
  const soloMicros = (boarded ?? request)?.soloMicros ?? null;
  const quoteMicros = quotes[0]?.fareMicros ?? null;
  return {
    passenger,
    party: asked.party,
    ...ending,
    shuttle: boarded?.shuttle ?? null,
    tariff,
    ...milestones(run, eventsOf),
    legs,
    fareMicros: sumOf(legs, (leg) => leg.shareMicros),
    creditMicros: alighted?.creditMicros ?? 0,
    roundingMicros: alighted?.roundingMicros ?? 0,
    chargedMicros,
    recordedMicros: alighted?.recordedMicros ?? null,
    soloMicros,
    savingMicros: chargedMicros === null ? null : toMinorUnit(soloMicros ?? 0, tariff) - chargedMicros,
    flags: flagsOf({ chargedMicros, quoteMicros, soloMicros, lateSeconds: alighted?.lateSeconds ?? null }, tariff),
    quotes,
    ...encounters(run, eventsOf),
  };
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
