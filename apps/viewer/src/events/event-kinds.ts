import type { EventType } from '@shuttles/core';

const kinds = {
  RunStarted: 'Run',
  RunForked: 'Run',
  RunFinished: 'Run',
  RideRequested: 'Passengers',
  PassengerAppeared: 'Passengers',
  RequestRejected: 'Passengers',
  HailHeard: 'Passengers',
  HailUnanswered: 'Passengers',
  PassengerGaveUp: 'Passengers',
  PassengerCancelled: 'Passengers',
  PassengerStranded: 'Passengers',
  PassengerBoarded: 'Passengers',
  PassengerAlighted: 'Passengers',
  RideStarted: 'Passengers',
  RideEnded: 'Passengers',
  ShuttleAdded: 'Driving',
  ShuttleWithdrawn: 'Driving',
  ShuttleDeparted: 'Driving',
  DriveShortened: 'Driving',
  ShuttleArrived: 'Driving',
  PassengerSeen: 'Planning',
  PassengerRefused: 'Planning',
  MeetingPointsAgreed: 'Planning',
  OriginInserted: 'Planning',
  DestinationInserted: 'Planning',
  OfferAccepted: 'Planning',
  BookingWithdrawn: 'Planning',
  StopRemoved: 'Planning',
  LegRepriced: 'Pricing',
  FaresQuoted: 'Pricing',
  LegCompleted: 'Pricing',
} satisfies Record<EventType, string>;

/** The heading under which a type is listed, which also gives its colour. */
export const kindOf = (type: EventType): string => kinds[type];
