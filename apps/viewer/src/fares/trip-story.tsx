import { formatClock } from '@shuttles/core';
import type { Receipt } from '@shuttles/replay';
import { counted, distance, duration, words } from '@shuttles/replay/internal';
import type { ReactNode } from 'react';
import { EventLink, ShuttleLink } from '../parts/buttons.js';
import { Section } from '../parts/layout.js';
import { capitalised } from '../parts/numbers.js';

function Entry({ at, children }: { at: { seq: number; time: number }; children: ReactNode }): ReactNode {
  return (
    <li>
      <time>
        <EventLink seq={at.seq}>{formatClock(at.time)}</EventLink>
      </time>
      <span>{children}</span>
    </li>
  );
}

export function TripStory({ receipt }: { receipt: Receipt }): ReactNode {
  const { request, offer, boarded, alighted, outcome, shuttle, party } = receipt;
  return (
    <Section title="The trip" note={party > 1 && `A party of ${party}`}>
      <ol className="story">
        {request && (
          <Entry at={request}>
            {request.appears > request.time ? `Booked for ${formatClock(request.appears)}` : 'Asked to go'} from node{' '}
            {request.from} to node {request.to}, {distance(request.directMetres)} direct
            {request.arriveBy !== null && `, by ${formatClock(request.arriveBy)}`}
          </Entry>
        )}
        {offer && (
          <Entry at={offer}>
            <ShuttleLink id={offer.shuttle} /> offered a pickup at {formatClock(offer.pickupAt)}
          </Entry>
        )}
        {boarded && shuttle !== null && (
          <Entry at={boarded}>
            Boarded <ShuttleLink id={shuttle} /> at node {boarded.node}
            {boarded.walkMetres >= 1 && `, after a walk of ${distance(boarded.walkMetres)}`}
          </Entry>
        )}
        {alighted ? (
          <Entry at={alighted}>
            Got off at node {alighted.node} after {distance(alighted.rideMetres)}
            {alighted.lateSeconds > 0 && `, ${duration(Math.ceil(alighted.lateSeconds))} late`}
          </Entry>
        ) : (
          outcome && <Entry at={outcome}>{capitalised(outcome.explanation)}</Entry>
        )}
      </ol>
    </Section>
  );
}

export function Refusals({ receipt: { refusals, hails } }: { receipt: Receipt }): ReactNode {
  if (refusals.length + hails.length === 0) return null;
  const note = [
    refusals.length && counted(refusals.length, 'refusal'),
    hails.length && counted(hails.length, 'unanswered hail'),
  ];
  return (
    <Section title="Why shuttles said no" note={note.filter(Boolean).join(', ')}>
      <ol className="story">
        {[...refusals, ...hails]
          .sort((one, other) => one.seq - other.seq)
          .map((refusal) => (
            <Entry key={refusal.seq} at={refusal}>
              {'shuttle' in refusal && (
                <span className="who">
                  <ShuttleLink id={refusal.shuttle} />{' '}
                  <span className="badge">{capitalised(words(refusal.reason))}</span>
                </span>
              )}
              {capitalised(refusal.explanation)}
            </Entry>
          ))}
      </ol>
    </Section>
  );
}
