import { formatMoney } from '@shuttles/core';
import { formatTime, groupedCount } from '@shuttles/core/internal';
import { counted, distance, duration, place, signed, words } from '../narration/phrases.js';
import { sumOf } from '../projections/statistics.js';
import type { Ledger, RecordPart } from './ledger.js';
import type { EventRef, Receipt, ReceiptEnds, ReceiptLeg, ReceiptPlace } from './receipt.js';

// Every word of a receipt. The terminal and the viewer only lay it out.

/** A table under a heading. One with no rows is left out. */
export interface ReceiptSection {
  readonly heading: string;
  /** An `l` or an `r` for each column. */
  readonly alignment: string;
  readonly header?: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly notes?: readonly string[];
}

/** One thing that happened to a passenger. */
export interface StoryLine extends EventRef {
  readonly text: string;
  /** The shuttle that the text names. */
  readonly shuttle?: string;
  /** A refusal, or a hail that got no offer. */
  readonly refused?: true;
}

/** A line of the sum that leads to the fare, or an amount to set beside it. */
export interface TotalLine {
  readonly label: string;
  readonly amount: string;
  /** In the currency's minor unit, where the others have every millionth. */
  readonly rounded?: true;
  readonly isFare?: true;
  readonly remark?: string;
}

export function receiptTitle({ passenger, party, status, shuttle, boarded, recordedMicros }: Receipt): string {
  const who = `passenger ${passenger}${party === 1 ? '' : `, a party of ${party}`}`;
  if (boarded !== null) return `Receipt for ${who}${shuttle === null ? '' : `, on shuttle ${shuttle}`}`;
  return `No ${recordedMicros ? 'ride' : 'fare'} for ${who}: ${words(status)}`;
}

const line = ({ seq, time }: EventRef, text: string): StoryLine => ({ seq, time, text });

const where = ({ node, placeName }: ReceiptPlace): string => place(node, placeName);

export const stretchOf = ({ from, fromName, to, toName }: ReceiptEnds): string =>
  `from ${place(from, fromName)} to ${place(to, toName)}`;

function asking({ request, calendar, record, boarded }: Receipt): StoryLine[] {
  if (request === null || (boarded !== null && record?.knowsWait === false)) return [];
  const { appears, arriveBy, directMetres, time } = request;
  const verb = appears > time ? `booked for ${formatTime(appears, calendar, time)}` : 'asked for a ride';
  const deadline = arriveBy === null ? '' : `, to arrive by ${formatTime(arriveBy, calendar, time)}`;
  const needs = request.wheelchairs ? `, with ${counted(request.wheelchairs, 'wheelchair')}` : '';
  const direct = record?.knowsDirect === false ? '' : ` (${distance(directMetres)} direct)`;
  return [line(request, `${verb} ${stretchOf(request)}${direct}${needs}${deadline}`)];
}

const refusals = ({ refusals, hails }: Receipt): StoryLine[] => [
  ...refusals.map((refusal): StoryLine => {
    const { shuttle, reason, explanation } = refusal;
    const why = explanation === words(reason) ? '' : `: ${explanation}`;
    const text = `shuttle ${shuttle} saw them from ${where(refusal)} and refused (${words(reason)})${why}`;
    return { ...line(refusal, text), shuttle, refused: true };
  }),
  ...hails.map((hail): StoryLine => ({ ...line(hail, `hailed and got no offer; ${hail.explanation}`), refused: true })),
];

function walking({ meeting, calendar }: Receipt): StoryLine[] {
  if (meeting === undefined) return [];
  const { from, fromName, to, toName, metresBefore, metresAfter, reachesPickup, time } = meeting;
  const there = `to be there at ${formatTime(reachesPickup, calendar, time)}`;
  const walks = [
    metresBefore > 0 && `board at ${place(from, fromName)}, ${distance(metresBefore)} along the streets, ${there}`,
    metresAfter > 0 && `alight at ${place(to, toName)}, ${distance(metresAfter)} from their destination`,
  ];
  return [line(meeting, `agreed to ${walks.filter(Boolean).join(', and to ')}`)];
}

function accepting({ offer, calendar }: Receipt): StoryLine[] {
  if (offer === null) return [];
  const { longestRide, quoteMicros } = offer.promises;
  const terms = [
    `pickup at about ${formatTime(offer.pickupAt, calendar, offer.time)}`,
    ...(longestRide === null ? [] : [`at most ${duration(longestRide)} aboard`]),
    ...(quoteMicros === null ? [] : ['price capped']),
  ];
  return [{ ...line(offer, `took shuttle ${offer.shuttle}'s offer: ${terms.join(', ')}`), shuttle: offer.shuttle }];
}

function riding({ record, request, meeting, boarded, alighted, outcome }: Receipt): StoryLine[] {
  const lines: StoryLine[] = [];
  if (boarded !== null) {
    const wait = duration(boarded.time - (request?.appears ?? boarded.time));
    const walk = boarded.walkMetres < 0.5 ? '' : ` and a walk of ${distance(boarded.walkMetres)}`;
    lines.push(
      line(
        boarded,
        `boarded at ${where(boarded)}${record?.knowsWait === false ? '' : `, after a wait of ${wait}${walk}`}`,
      ),
    );
  }
  if (alighted !== null) {
    const metres = record?.metres ?? alighted.rideMetres;
    const about = record === undefined || record.length === 'recorded' ? '' : 'an estimated ';
    const length = record?.length === 'unknown' && metres === 0 ? 'an unknown distance' : about + distance(metres);
    const ride = `${length} in ${duration(alighted.time - (boarded?.time ?? alighted.time))}`;
    const late = alighted.lateSeconds > 0 ? `, ${duration(Math.ceil(alighted.lateSeconds))} LATE` : '';
    const walk = meeting?.metresAfter
      ? `, then walked ${distance(meeting.metresAfter)} in ${duration(meeting.secondsAfter)}`
      : '';
    lines.push(line(alighted, `alighted at ${where(alighted)}, after ${ride}${walk}${late}`));
  } else if (outcome !== null) lines.push(line(outcome, outcome.explanation));
  return lines;
}

/** What happened, in order. */
export const storyOf = (receipt: Receipt): StoryLine[] =>
  [asking, refusals, walking, accepting, riding]
    .flatMap((part) => part(receipt))
    .sort((one, other) => one.seq - other.seq);

export const LEG_COLUMNS = ['Metres', 'Cost', 'Seats', 'Share'] as const;

/** Every digit is shown, so that the sum can be checked with a calculator. */
export const legCells = (leg: ReceiptLeg, { party }: Receipt): string[] => [
  `${leg.estimated ? '~' : ''}${leg.metres.toFixed(3)}`,
  formatMoney(leg.costMicros),
  party === 1 ? String(leg.seatsTaken) : `${party} of ${leg.seatsTaken}`,
  formatMoney(leg.shareMicros),
];

export const legRule = ({ tariff }: Receipt): string =>
  `${tariff.costPerKm} ${tariff.currency} a kilometre, split equally among the seats taken`;

export const legNotes = ({ legs }: Receipt): string[] =>
  [
    legs.some((leg) => leg.costMicros % leg.seatsTaken !== 0) && 'Odd millionths go to those who boarded first.',
    legs.some((leg) => leg.estimated) && '~ Estimated: the route was not recorded, so the shortest stands in for it.',
  ].filter((note) => note !== false);

function company({ riders, parties }: ReceiptLeg, passenger: string): string {
  const others = riders.flatMap((id, at) =>
    id === passenger ? [] : parties[at] === 1 ? id : `${id} (${parties[at]} seats)`,
  );
  return others.length === 0 ? 'nobody' : others.join(', ');
}

/** From the shares to the fare, and then what it is to be compared with. */
export function totalsOf(receipt: Receipt): TotalLine[] {
  const { tariff, fareMicros, creditMicros, chargedMicros, recordedMicros, soloMicros, savingMicros, flags } = receipt;
  if (chargedMicros === null) {
    const soFar = { label: 'Shares so far', amount: formatMoney(fareMicros), remark: 'nothing was charged' };
    const recorded = {
      label: 'Charged by the operator',
      amount: formatMoney(recordedMicros ?? 0, tariff),
      rounded: true as const,
    };
    return [...(receipt.legs.length === 0 ? [] : [soFar]), ...(recordedMicros === null ? [] : [recorded])];
  }
  const money = (micros: number): string => formatMoney(micros, tariff);
  const rounded = (label: string, micros: number, remark: string | false): TotalLine => ({
    label,
    amount: money(micros),
    rounded: true,
    ...(remark && { remark }),
  });
  const saving = savingMicros ?? 0;
  const beyondDirect = (receipt.alighted?.rideMetres ?? 0) - (receipt.boarded?.directMetres ?? 0);
  const boardedElsewhere = receipt.boarded?.directMetres !== receipt.request?.directMetres;
  const soloRoute = receipt.meeting ? 'from where they boarded to where they alighted' : 'from where they boarded';
  const aboveQuote = flags.includes('above_quote') && `ABOVE THE QUOTE of ${money(receipt.quotes[0]?.fareMicros ?? 0)}`;
  const compared = receipt.record === undefined || (receipt.record.knowsDirect && receipt.shuttle !== null);
  const lines: (TotalLine | false)[] = [
    { label: 'Sum of the shares', amount: formatMoney(fareMicros) },
    creditMicros !== 0 && {
      label: 'Credit',
      amount: formatMoney(-creditMicros),
      remark: 'borne by the operator, to keep the quote',
    },
    { label: 'Rounding', amount: signed(formatMoney(receipt.roundingMicros)) },
    { ...rounded('Fare', chargedMicros, aboveQuote), isFare: true },
    recordedMicros !== null &&
      rounded(
        'Charged by the operator',
        recordedMicros,
        `${signed(money(recordedMicros - chargedMicros))} against the fare`,
      ),
    compared && soloMicros !== null && rounded('Alone, by the direct route', soloMicros, boardedElsewhere && soloRoute),
    compared &&
      (saving < 0
        ? rounded(
            'Extra cost',
            -saving,
            `ABOVE THE SOLO FARE: the ride was ${distance(beyondDirect)} longer than direct`,
          )
        : rounded('Saving', saving, saving > 0 && `${Math.round((100 * saving) / (chargedMicros + saving))}%`)),
  ];
  return lines.filter((total) => total !== false);
}

/** The cells that an imported row came with. It has no rows for any other ride. */
export const recordSectionOf = ({ record }: Receipt): ReceiptSection => ({
  heading: `Line ${record?.line} of the record`,
  alignment: 'll',
  rows: Object.entries(record?.columns ?? {}).filter(([, text]) => text !== ''),
});

/** How an imported table's total comes about. It has no rows for any other run. */
export function recordSection({ record, tariff }: Pick<Ledger, 'record' | 'tariff'>): ReceiptSection {
  const parts: (readonly [string, RecordPart])[] = record
    ? [
        ['Rides', record.rides],
        ['Fees of those who did not ride', record.fees],
        ['Refunds', record.refunds],
        ...Object.entries(record.setAsideByReason).map(([name, part]) => [`Set aside: ${words(name)}`, part] as const),
        ['In all', record.total],
      ]
    : [];
  const isWhole = parts.every(([, { micros }]) => micros % tariff.minorUnitMicros === 0);
  return {
    heading: `What the operator charged, in ${tariff.currency}`,
    alignment: 'lrr',
    rows: parts.map(([label, { rows, micros }]) => [
      label,
      groupedCount(rows, 'row'),
      formatMoney(micros, isWhole ? tariff : undefined),
    ]),
  };
}

/** The whole receipt as tables, for print. */
export function receiptSections(receipt: Receipt): ReceiptSection[] {
  const { tariff, quotes, legs, passenger } = receipt;
  const when = ({ time, seq }: EventRef): string[] => [formatTime(time, receipt.calendar), `#${seq}`];
  // So that the decimal points line up with those of the exact amounts.
  const padding = ' '.repeat(formatMoney(0).length - formatMoney(0, tariff).length);
  return [
    {
      heading: 'What happened (# is the number of the event)',
      alignment: 'lrl',
      rows: storyOf(receipt).map((entry) => [...when(entry), entry.text]),
    },
    {
      heading: `Prices told, in ${tariff.currency}`,
      alignment: 'lrrl',
      rows: quotes.map((quote) => [...when(quote), formatMoney(quote.fareMicros, tariff), quote.explanation]),
    },
    {
      heading: `Legs, at ${legRule(receipt)}`,
      alignment: 'rllrrrrl',
      header: ['', 'From', 'To', ...LEG_COLUMNS, 'Shared with'],
      rows: legs.map((leg) => [
        `#${leg.seq}`,
        leg.fromName ?? leg.from,
        leg.toName ?? leg.to,
        ...legCells(leg, receipt),
        company(leg, passenger),
      ]),
      notes: legNotes(receipt),
    },
    {
      heading: `To pay, in ${tariff.currency}`,
      alignment: 'lrl',
      rows: totalsOf(receipt).map(({ label, amount, rounded, remark = '' }) => [
        label,
        rounded ? amount + padding : amount,
        remark,
      ]),
    },
    recordSectionOf(receipt),
  ];
}

export const UNFINISHED_TRIP = 'The log ends before this trip does.';

/** What closes the receipts of someone with several. */
export function personTotal(person: string, receipts: readonly Receipt[]): string {
  const rides = receipts.filter(({ boarded }) => boarded !== null).length;
  const others = receipts.length > rides ? ` and ${groupedCount(receipts.length - rides, 'other row')}` : '';
  const recorded = receipts.some(({ recordedMicros }) => recordedMicros !== null);
  const total = sumOf(receipts, (receipt) => (recorded ? receipt.recordedMicros : receipt.chargedMicros));
  const { tariff } = receipts[0]!;
  return `${person} has ${groupedCount(rides, 'ride')}${others}, and was charged ${formatMoney(total, tariff)} ${tariff.currency} in all.`;
}
