import { formatMoney } from '@shuttles/core';
import type { Receipt, ReceiptLeg } from '@shuttles/replay';
import { distance } from '@shuttles/replay/internal';
import { section, signed } from '../../terminal/section.js';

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
