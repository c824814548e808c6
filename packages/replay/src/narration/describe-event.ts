import { formatMoney, type EventOf, type EventType, type Leg, type RunEvent } from '@shuttles/core';
import { formatTime } from '@shuttles/core/internal';
import { explainRejection } from '../audit/reason-wording.js';
import type { Run } from '../run/run.js';
import { counted, describeFigures, distance, duration, listed, passengers, place, words } from './phrases.js';

/** What a sentence needs to know of its run. */
export type Narrated = Pick<Run, 'started' | 'nodeName' | 'placeName'>;

/** A node by its name where it has one, and otherwise by its id. */
export const placeIn = (run: Narrated, node: number): string => place(run.nodeName(node), run.placeName?.(node));

export function moneyIn({ started }: Pick<Run, 'started'>, micros: number): string {
  const { tariff } = started.settings;
  return `${formatMoney(micros, tariff)} ${tariff.currency}`;
}

/** A time that an event speaks of. Its date is left out where it is the event's own. */
const clock = (run: Narrated, time: number, event: RunEvent): string =>
  formatTime(time, run.started.calendar, event.time);
const stretch = (run: Narrated, { from, to }: Pick<Leg, 'from' | 'to'>): string =>
  `from ${placeIn(run, from)} to ${placeIn(run, to)}`;
const party = (size: number): string => (size === 1 ? '' : ` (a party of ${size})`);

function because(run: Narrated, reason: string, figures: EventOf<'PassengerRefused'>['figures']): string {
  const numbers = describeFigures(figures, (micros) => moneyIn(run, micros));
  return numbers === '' ? words(reason) : `${words(reason)} (${numbers})`;
}

function priced(run: Narrated, { metres, costMicros, riders }: Leg): string {
  if (riders.length === 0) return `${distance(metres)}, empty`;
  const payers = riders.length === 1 ? 'paid by' : 'shared by';
  return `${distance(metres)}, ${moneyIn(run, costMicros)} ${payers} ${passengers(riders)}`;
}

function repricing(event: EventOf<'LegRepriced'>, run: Narrated): string {
  const { shuttle, before, after } = event;
  const cause = `${passengers(event.causedBy)} ${event.cause === 'cancellation' ? 'cancelled' : 'joined'}`;
  if (after === null)
    return `Shuttle ${shuttle} dropped its leg${before ? ` ${stretch(run, before)}` : ''}, as ${cause}.`;
  const change = before === null ? 'priced a new leg' : 'repriced the leg';
  const was =
    before === null ? '' : `; it was ${distance(before.metres)} with ${counted(before.riders.length, 'rider')}`;
  return `Shuttle ${shuttle} ${change} ${stretch(run, after)}, as ${cause}: ${priced(run, after)}${was}.`;
}

function request(event: EventOf<'RideRequested'>, run: Narrated): string {
  const asking =
    event.appears > event.time ? `booked a ride for ${clock(run, event.appears, event)}` : 'asked for a ride';
  const trip = stretch(run, { from: event.origin, to: event.destination });
  const deadline = event.arriveBy === null ? '' : `, to arrive by ${clock(run, event.arriveBy, event)}`;
  // Without roads or vehicles, a record does not tell what riding alone would be like.
  const isKnown = !event.record || (run.started.map.edges > 0 && run.started.settings.fleet.size > 0);
  const alone = !isKnown ? '' : `: ${distance(event.directMetres)}, ${moneyIn(run, event.soloMicros)} alone`;
  return `Passenger ${event.passenger}${party(event.party)} ${asking} ${trip}${deadline}${alone}.`;
}

const operatorCharge = ({ recordedMicros }: { recordedMicros: number | null }, run: Narrated): string =>
  recordedMicros === null ? '' : `; the operator charged ${moneyIn(run, recordedMicros)}`;

function alighting(event: EventOf<'PassengerAlighted'>, run: Narrated): string {
  const late = event.lateSeconds > 0 ? `, ${duration(Math.ceil(event.lateSeconds))} late,` : '';
  const credit = event.creditMicros > 0 ? ` after a credit of ${moneyIn(run, event.creditMicros)}` : '';
  const left = `left shuttle ${event.shuttle} at ${placeIn(run, event.node)} after ${distance(event.rideMetres)}${late}`;
  return `Passenger ${event.passenger} ${left} and owed ${moneyIn(run, event.chargedMicros)}${credit}${operatorCharge(event, run)}.`;
}

function unanswered({ passenger, shuttlesInRange, refusals }: EventOf<'HailUnanswered'>): string {
  if (shuttlesInRange === 0) return `Passenger ${passenger} hailed, but no shuttle was in range.`;
  const reasons = listed(refusals.map(({ reason, shuttles }) => `${words(reason)} (${shuttles})`));
  const asked = counted(shuttlesInRange, 'shuttle');
  return `Passenger ${passenger} hailed ${asked} and got no offer${reasons === '' ? '' : `: ${reasons}`}.`;
}

function opening({ source, settings }: EventOf<'RunStarted'>): string {
  const fleet = counted(settings.fleet.size, 'shuttle');
  if (source === 'import')
    return `The imported run began, with ${settings.fleet.size > 0 ? fleet : 'no known vehicles'}.`;
  return `The ${source === 'live' ? 'live ' : ''}run began, with ${fleet} under the ${settings.policy.name} policy.`;
}

const departures: Record<EventOf<'ShuttleDeparted'>['purpose'], string> = {
  plan: 'set off for its next stop',
  wander: 'wandered off',
  seek: 'set off to look for passengers',
  recorded: 'set off',
  rebalance: 'moved nearer to the hails that it has heard',
  depot: 'set off for where its next shift begins',
};

function joining(event: EventOf<'ShuttleAdded'>, run: Narrated): string {
  const places = event.wheelchairs ? ` and ${counted(event.wheelchairs, 'wheelchair place')}` : '';
  const at = (time: number): string => clock(run, time, event);
  const shifts = event.shifts?.map(
    ({ from, until }) => `from ${at(from)}${until === null ? '' : ` until ${at(until)}`}`,
  );
  const hours = shifts ? `, to work ${listed(shifts)}` : '';
  return `Shuttle ${event.shuttle} joined the fleet at ${placeIn(run, event.node)}, with ${counted(event.seats, 'seat')}${places}${hours}.`;
}

function meeting({ passenger, shuttle, pickup, dropoff }: EventOf<'MeetingPointsAgreed'>, run: Narrated): string {
  const walks = [
    ...(pickup.metres > 0 ? [`${distance(pickup.metres)} to board at ${placeIn(run, pickup.node)}`] : []),
    ...(dropoff.metres > 0 ? [`${distance(dropoff.metres)} after alighting at ${placeIn(run, dropoff.node)}`] : []),
  ];
  return `Passenger ${passenger} agreed with shuttle ${shuttle} to walk ${listed(walks)}.`;
}

const sentences: { [Type in EventType]: (event: EventOf<Type>, run: Narrated) => string } = {
  RunStarted: opening,
  RunForked: ({ without }) => `The run was forked here${without.length > 0 ? `, without ${passengers(without)}` : ''}.`,
  RunFinished: ({ events }) => `The run finished after ${counted(events, 'event')}.`,
  RideRequested: request,
  PassengerAppeared: ({ passenger }) => `Passenger ${passenger} came for their booked ride.`,
  RequestRejected: (event) => `Passenger ${event.passenger} ${event.record ? 'was ' : ''}${explainRejection(event)}.`,
  HailHeard: ({ passenger, shuttles }) => `${counted(shuttles.length, 'shuttle')} heard passenger ${passenger} hail.`,
  HailUnanswered: unanswered,
  MeetingPointsAgreed: meeting,
  PassengerGaveUp: ({ passenger, reason }) => `Passenger ${passenger} gave up waiting (${words(reason)}).`,
  PassengerCancelled: ({ passenger, reason }) =>
    `Passenger ${passenger} ${reason === 'no_show' ? 'did not show up' : 'cancelled'}.`,
  PassengerStranded: ({ passenger, reason }) => `Passenger ${passenger} was left stranded (${words(reason)}).`,
  ShuttleAdded: joining,
  ShuttleWithdrawn: ({ shuttle }) => `Shuttle ${shuttle} was withdrawn: it finishes its rides, and takes no more.`,
  ShuttleDeparted: (event, run) =>
    `Shuttle ${event.shuttle} ${departures[event.purpose]}, ${stretch(run, event)}: ` +
    `${distance(event.metres)}, due at ${clock(run, event.arrives, event)}` +
    `${event.figures ? ` (${describeFigures(event.figures, (micros) => moneyIn(run, micros))})` : ''}.`,
  DriveShortened: (event, run) =>
    `Shuttle ${event.shuttle} cut its drive short, to end at ${placeIn(run, event.to)} at ${clock(run, event.arrives, event)}.`,
  ShuttleArrived: (event, run) =>
    `Shuttle ${event.shuttle} reached ${placeIn(run, event.node)} after ${distance(event.metres)}.`,
  PassengerSeen: (event, run) =>
    `Shuttle ${event.shuttle} saw passenger ${event.passenger}, ${distance(event.walkMetres)} from ${placeIn(run, event.node)}.`,
  PassengerRefused: (event, run) =>
    `Shuttle ${event.shuttle} refused passenger ${event.passenger}: ${because(run, event.reason, event.figures)}.`,
  OriginInserted: (event, run) =>
    `Shuttle ${event.shuttle} took on passenger ${event.passenger}${party(event.party)}, to board at ` +
    `${placeIn(run, event.node)}${event.stop === null ? ' at once' : `, stop ${event.index + 1} of its plan`}.`,
  DestinationInserted: (event, run) =>
    `Shuttle ${event.shuttle} will drop passenger ${event.passenger} at ${placeIn(run, event.node)}, ` +
    `stop ${event.index + 1} of its plan: ${because(run, event.why, event.figures)}.`,
  OfferAccepted: (event, run) =>
    `Passenger ${event.passenger} accepted shuttle ${event.shuttle}'s offer: ` +
    `pickup at ${clock(run, event.pickupAt, event)}, for ${moneyIn(run, event.fareMicros)}.`,
  BookingWithdrawn: ({ shuttle, passenger }) => `Shuttle ${shuttle} took passenger ${passenger} out of its plan.`,
  StopRemoved: (event, run) => `Shuttle ${event.shuttle} no longer stops at ${placeIn(run, event.node)}.`,
  LegRepriced: repricing,
  FaresQuoted: ({ shuttle, quotes }, run) =>
    `Shuttle ${shuttle} quoted ${
      listed(quotes.map((quote) => `${moneyIn(run, quote.fareMicros)} to passenger ${quote.passenger}`)) ||
      'no new fare'
    }.`,
  LegCompleted: (event, run) =>
    `Shuttle ${event.shuttle} completed the leg ${stretch(run, event)}: ${priced(run, event)}.`,
  PassengerBoarded: (event, run) =>
    `Passenger ${event.passenger}${party(event.party)} boarded shuttle ${event.shuttle} at ${placeIn(run, event.node)}.`,
  PassengerAlighted: alighting,
  RideStarted: (event, run) =>
    `Passenger ${event.passenger} set off, to arrive at ${clock(run, event.arrives, event)}.`,
  RideEnded: (event, run) =>
    `Passenger ${event.passenger} arrived${event.rideMetres > 0 ? ` after ${distance(event.rideMetres)}` : ''}${operatorCharge(event, run)}.`,
};

/** An event as one plain sentence. It holds users' ids as they are: escape it for the page or the terminal. */
export function describeEvent<Type extends EventType>(event: RunEvent & { type: Type }, run: Narrated): string {
  return sentences[event.type as Type](event as EventOf<Type>, run);
}
