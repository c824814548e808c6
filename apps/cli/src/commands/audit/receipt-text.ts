import { formatClock, formatMoney } from '@shuttles/core';
import type { Receipt } from '@shuttles/replay';
import { distance, duration, words } from '@shuttles/replay/internal';
import { oneLine } from '../../terminal/output.js';
import { section } from '../../terminal/section.js';
import { fareSections } from './fare-text.js';

/** A line of the story. */
type Happening = readonly [source: { readonly seq: number; readonly time: number }, text: string];

function title({ passenger, party, status, shuttle }: Receipt): string {
  const who = `passenger ${passenger}${party === 1 ? '' : `, a party of ${party}`}`;
  return oneLine(
    shuttle === null ? `No fare for ${who}: ${words(status)}` : `Receipt for ${who}, on shuttle ${shuttle}`,
  );
}

function asking({ request }: Receipt): Happening[] {
  if (request === null) return [];
  const { from, to, appears, arriveBy, directMetres, time } = request;
  const verb = appears > time ? `booked for ${formatClock(appears)}` : 'asked for a ride';
  const deadline = arriveBy === null ? '' : `, to arrive by ${formatClock(arriveBy)}`;
  return [[request, `${verb} from node ${from} to node ${to} (${distance(directMetres)} direct)${deadline}`]];
}

function accepting({ offer }: Receipt): Happening[] {
  if (offer === null) return [];
  const { longestRide, quoteMicros } = offer.promises;
  const terms = [
    `pickup at about ${formatClock(offer.pickupAt)}`,
    ...(longestRide === null ? [] : [`at most ${duration(longestRide)} aboard`]),
    ...(quoteMicros === null ? [] : ['price capped']),
  ];
  return [[offer, `took shuttle ${offer.shuttle}'s offer: ${terms.join(', ')}`]];
}

function riding({ request, boarded, alighted, outcome }: Receipt): Happening[] {
  const all: Happening[] = [];
  if (boarded !== null) {
    const wait = duration(boarded.time - (request?.appears ?? boarded.time));
    const walk = boarded.walkMetres < 0.5 ? '' : ` and a walk of ${distance(boarded.walkMetres)}`;
    all.push([boarded, `boarded at node ${boarded.node}, after a wait of ${wait}${walk}`]);
  }
  if (alighted !== null) {
    const ride = `${distance(alighted.rideMetres)} in ${duration(alighted.time - (boarded?.time ?? alighted.time))}`;
    const late = alighted.lateSeconds > 0 ? `, ${duration(Math.ceil(alighted.lateSeconds))} LATE` : '';
    all.push([alighted, `alighted at node ${alighted.node}, after ${ride}${late}`]);
  } else if (outcome !== null) all.push([outcome, outcome.explanation]);
  return all;
}

function story(receipt: Receipt): string {
  const happenings = [
    ...asking(receipt),
    ...receipt.refusals.map((refusal): Happening => {
      const { shuttle, node, reason, explanation } = refusal;
      const why = explanation === words(reason) ? '' : `: ${explanation}`;
      return [refusal, `shuttle ${shuttle} saw them from node ${node} and refused (${words(reason)})${why}`];
    }),
    ...receipt.hails.map((hail): Happening => [hail, `hailed and got no offer; ${hail.explanation}`]),
    ...accepting(receipt),
    ...riding(receipt),
  ].sort(([one], [other]) => one.seq - other.seq);
  const rows = happenings.map(([{ seq, time }, text]) => [formatClock(time), `#${seq}`, text]);
  return section('What happened (# is the number of the event)', rows, 'lrl');
}

function prices({ quotes, tariff }: Receipt): string {
  const rows = quotes.map((quote) => [
    formatClock(quote.time),
    `#${quote.seq}`,
    formatMoney(quote.fareMicros, tariff),
    quote.explanation,
  ]);
  return section(`Prices told, in ${tariff.currency}`, rows, 'lrrl');
}

export function receiptText(receipt: Receipt): string {
  const unfinished = receipt.outcome === null ? 'The log ends before this trip does.' : '';
  return [title(receipt), story(receipt), prices(receipt), ...fareSections(receipt), unfinished]
    .filter(Boolean)
    .join('\n\n');
}
