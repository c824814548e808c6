import { formatClock, formatMoney } from '@shuttles/core';
import type { Receipt, ReceiptLeg } from '@shuttles/replay';
import { distance, duration, words } from '@shuttles/replay/internal';
import { oneLine } from '../../terminal/output.js';
import { section, signed } from '../../terminal/table.js';

function company({ riders, parties }: ReceiptLeg, passenger: string): string {
  const others = riders.flatMap((id, at) =>
    id === passenger ? [] : parties[at] === 1 ? id : `${id} (${parties[at]} seats)`,
  );
  return others.length === 0 ? 'nobody' : others.join(', ');
}

function legs({ legs, passenger, party, tariff }: Receipt): string {
  if (legs.length === 0) return '';
  const rows = legs.map((leg) => [
    `#${leg.seq}`,
    leg.from,
    leg.to,
    `${leg.estimated ? '~' : ''}${leg.metres.toFixed(3)}`,
    formatMoney(leg.costMicros),
    party === 1 ? String(leg.seatsTaken) : `${party} of ${leg.seatsTaken}`,
    formatMoney(leg.shareMicros),
    company(leg, passenger),
  ]);
  const notes = [
    legs.some((leg) => leg.costMicros % leg.seatsTaken !== 0) && 'Odd millionths go to those who boarded first.',
    legs.some((leg) => leg.estimated) && '~ Estimated: the route was not recorded, so the shortest stands in for it.',
  ];
  const heading = `Legs, at ${tariff.costPerKm} ${tariff.currency} a kilometre, split equally among the seats taken`;
  const header = ['', 'From', 'To', 'Metres', 'Cost', 'Seats', 'Share', 'Shared with'];
  return [section(heading, [header, ...rows], 'rllrrrrl'), ...notes.flatMap((note) => (note ? `  ${note}` : []))].join(
    '\n',
  );
}

function settlement(receipt: Receipt): string {
  const { tariff, fareMicros, creditMicros, chargedMicros, recordedMicros, soloMicros, savingMicros, flags } = receipt;
  if (chargedMicros === null) {
    return receipt.legs.length === 0
      ? ''
      : `Shares so far: ${formatMoney(fareMicros)} ${tariff.currency}. Nothing was charged.`;
  }
  // Padded, so that the decimal points line up with those of the exact amounts.
  const decimals = formatMoney(0).length - formatMoney(0, tariff).length;
  const money = (micros: number): string => formatMoney(micros, tariff) + ' '.repeat(decimals);
  const saving = savingMicros ?? 0;
  const solo = chargedMicros + saving;
  const beyondDirect = (receipt.alighted?.rideMetres ?? 0) - (receipt.boarded?.directMetres ?? 0);
  const boardedElsewhere = receipt.boarded?.directMetres !== receipt.request?.directMetres;
  const quote = formatMoney(receipt.quotes[0]?.fareMicros ?? 0, tariff);
  const rows = [
    ['Sum of the shares', formatMoney(fareMicros)],
    creditMicros !== 0 && ['Credit', formatMoney(-creditMicros), 'borne by the operator, to keep the quote'],
    ['Rounding', signed(formatMoney(receipt.roundingMicros))],
    ['Fare', money(chargedMicros), flags.includes('above_quote') ? `ABOVE THE QUOTE of ${quote}` : ''],
    recordedMicros !== null && [
      'Charged by the operator',
      money(recordedMicros),
      `${signed(formatMoney(recordedMicros - chargedMicros, tariff))} against the fare`,
    ],
    soloMicros !== null && [
      'Alone, by the direct route',
      money(soloMicros),
      boardedElsewhere ? 'from where they boarded' : '',
    ],
    saving < 0
      ? ['Extra cost', money(-saving), `ABOVE THE SOLO FARE: the ride was ${distance(beyondDirect)} longer than direct`]
      : ['Saving', money(saving), saving === 0 ? '' : `${Math.round((100 * saving) / solo)}%`],
  ];
  return section(
    `To pay, in ${tariff.currency}`,
    rows.filter((row) => row !== false),
    'lrl',
  );
}

/** The arithmetic of a fare. A section with nothing to say is empty. */
export const fareSections = (receipt: Receipt): string[] => [legs(receipt), settlement(receipt)];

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
