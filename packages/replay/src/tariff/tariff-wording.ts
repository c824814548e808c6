import { formatMoney, type FareVerdict, type PriceList, type Tariff } from '@shuttles/core';
import {
  columnsIn,
  conditionsIn,
  FARE_VERDICTS,
  formatTime,
  grouped,
  groupedCount,
  operationOf,
  type Calendar,
  type Conditions,
  type Interval,
  type PricedLine,
  type PriceLine,
} from '@shuttles/core/internal';
import type { ReceiptSection } from '../audit/receipt-wording.js';
import { distance, duration, words } from '../narration/phrases.js';
import type { PriceChange, TariffComparison } from './comparison.js';
import type { TariffLedger } from './tariff-ledger.js';
import { isFlagged, whyUnchecked, type TariffReceipt } from './tariff-receipts.js';

// Every word of an audit under a tariff. The terminal, the viewer and statements only lay it out.

export const VERDICT_CAVEAT = 'A verdict says that the record and the tariff disagree, not which of them is wrong.';

type Currency = Pick<Tariff, 'currency' | 'minorUnitMicros'>;
type NumberFormat = (value: number) => string;

const between = ([low, high]: Interval, format: NumberFormat): string =>
  low === high ? format(low) : `${format(low)} to ${format(high)}`;

const withSign =
  (format: NumberFormat): NumberFormat =>
  (value) =>
    `${value > 0 ? '+' : ''}${format(value)}`;

/** "1,234.50". */
export const amountIn =
  (currency: Currency): NumberFormat =>
  (micros) =>
    formatMoney(micros, currency).replace(/\d+/, (whole) => grouped(Number(whole)));

/** With as many more digits than the minor unit's as it has: "4.425". */
export const exactAmountIn =
  (currency: Currency): NumberFormat =>
  (micros) =>
    micros % currency.minorUnitMicros === 0 ? formatMoney(micros, currency) : formatMoney(micros).replace(/0+$/, '');

const plainNumber: NumberFormat = (value) => String(Number(value.toFixed(6)));

const priceText = (micros: Interval | null | undefined, currency: Currency): string =>
  micros ? between(micros, amountIn(currency)) : '';

function conditionsText({ column = {}, ...rest }: Conditions): string {
  const items = (value: boolean | readonly string[]): string =>
    [value].flat().slice(0, 4).join(' or ') + (Array.isArray(value) && value.length > 4 ? ' or …' : '');
  return [...Object.entries(rest), ...Object.entries(column)]
    .map(([name, value]) => `${name}: ${items(value)}`)
    .join(', ');
}

const UNIT_NAMES = { km: 'km', mile: 'mi', minute: 'min', hour: 'h', person: 'person' };

function quantityText({ per, of, after, upTo, step }: PriceLine, quantity: Interval | null): string {
  if (per === undefined || quantity === null) return '';
  const unit = per === 'person' && quantity[1] !== 1 ? 'people' : UNIT_NAMES[per];
  const terms = [
    of === 'direct' && 'direct',
    of === 'share' && 'their share',
    after !== undefined && `beyond ${after}`,
    upTo !== undefined && `up to ${upTo}`,
    step !== undefined && `in steps of ${step}`,
    quantity[0] !== quantity[1] && 'estimated',
  ];
  return [`${between(quantity, plainNumber)} ${unit}`, ...terms.filter(Boolean)].join(', ');
}

function rateText(line: PriceLine, rate: Interval, currency: Currency): string {
  const [operation, operand] = operationOf(line);
  const amount = between(rate, (value) =>
    value === Number(value.toFixed(6)) ? exactAmountIn(currency)(Math.round(value * 1e6)) : String(value),
  );
  const text = {
    add: line.per ? `${amount}/${UNIT_NAMES[line.per]}` : amount,
    percent: `${rate[0]}%`,
    times: `× ${rate[0]}`,
    atLeast: `at least ${amount}`,
    atMost: `at most ${amount}`,
    set: `set to ${amount}`,
    round: `round to ${amount}`,
    roundUp: `round up to ${amount}`,
  }[operation];
  return typeof operand === 'object' && 'column' in operand ? `${text} (${operand.column})` : text;
}

/** The events that a line's quantity, rate and conditions come from. */
function sourcesOf(
  line: PriceLine,
  { request, pickup, legs, last }: TariffReceipt['events'],
  recorded: boolean,
): string {
  const { per, of, when = {} } = line;
  const isTime = per === 'minute' || per === 'hour';
  const ofLength = of === 'direct' ? [request, pickup] : of === 'share' ? legs : recorded ? [request, last] : [last];
  const operand = operationOf(line)[1];
  const seqs = [
    per === 'person' || (isTime && of === 'direct') ? [request] : isTime ? [pickup, last] : per ? ofLength : [],
    (typeof operand === 'object' && 'column' in operand) || when.column || when.from || when.to ? [request] : [],
    when.hours || when.days || when.dates || when.notOn || when.firstOfDay !== undefined ? [pickup] : [],
    when.shared === undefined ? [] : legs,
  ].flat();
  const sorted = [...new Set(seqs)].filter((seq) => seq !== null).sort((one, other) => one - other);
  return sorted.map((seq) => `#${seq}`).join(' ');
}

/** What a statement holds of a receipt: it names no events. */
export type PricedRide = Omit<TariffReceipt, 'passenger' | 'row' | 'line' | 'shuttle' | 'time' | 'events'> &
  Partial<Pick<TariffReceipt, 'line' | 'shuttle' | 'events'>>;

const speaksOfSharing = (tariff: PriceList): boolean =>
  tariff.lines.some(({ of }) => of === 'share') || conditionsIn(tariff).some(({ shared }) => shared !== undefined);

function linesSection(receipt: PricedRide, tariff: PriceList, currency: Currency): ReceiptSection {
  const { price, events, ride } = receipt;
  const exact = exactAmountIn(currency);
  const cells = ({ name, quantity, rate, effectMicros, totalMicros }: PricedLine, line: PriceLine): string[] => [
    name,
    rate ? quantityText(line, quantity) : '',
    rate ? rateText(line, rate, currency) : `only if ${conditionsText(line.when ?? {})}`,
    rate ? between(effectMicros, withSign(exact)) : '',
    between(totalMicros, exact),
    ...(events ? [sourcesOf(line, events, typeof receipt.line === 'number')] : []),
  ];
  const shares = ride.legs.map((leg) => `${leg.metres} m × ${ride.party}/${leg.seatsTaken}`).join(' + ');
  const read = columnsIn(tariff).map(
    (name) => `${name}: ${(Object.hasOwn(ride.columns, name) && ride.columns[name]) || 'nothing'}`,
  );
  return {
    heading: `Under "${tariff.name}", in ${currency.currency}`,
    alignment: events ? 'lllrrl' : 'lllrr',
    header: ['Line', 'Quantity', 'Rate', 'Effect', 'Total', ...(events ? ['Events'] : [])],
    rows: price?.lines.map((priced, at) => cells(priced, tariff.lines[at]!)) ?? [],
    notes: [
      ...(tariff.lines.some(({ of }) => of === 'share') && shares ? [`Their share of the legs: ${shares}.`] : []),
      ...(read.length === 0 ? [] : [`The record has ${read.join(', ')}.`]),
      ...(receipt.shuttle === null && speaksOfSharing(tariff)
        ? ['No vehicle is known, so it counts as not shared.']
        : []),
    ],
  };
}

function verdictRemark(receipt: PricedRide, tariff: PriceList, currency: Currency): string {
  const { verdict, price, differenceMicros: difference } = receipt;
  const exact = exactAmountIn(currency);
  if (verdict === 'not_covered') return `the tariff covers only ${conditionsText(tariff.covers ?? {})}`;
  if (price?.lacks) return `"${tariff.lines[price.lines.length]?.name}" needs ${price.lacks}`;
  if (difference === null) return whyUnchecked(receipt);
  if (difference === 0) return '';
  const apart = `${exact(Math.abs(difference))} ${difference > 0 ? 'above' : 'below'} the tariff`;
  return verdict === 'ok' ? `${apart}, within its tolerance of ${exact(Math.round(tariff.tolerance * 1e6))}` : apart;
}

export function tariffReceiptSections(
  receipt: PricedRide,
  tariff: PriceList,
  currency: Currency,
): [lines: ReceiptSection, verdict: ReceiptSection] {
  const { price, chargeMicros, verdict } = receipt;
  const rows = [
    price?.micros && ['By the tariff', priceText(price.micros, currency)],
    chargeMicros !== null && ['Charged', exactAmountIn(currency)(chargeMicros)],
    ['Verdict', isFlagged(receipt) ? verdict.toUpperCase() : words(verdict), verdictRemark(receipt, tariff, currency)],
  ];
  const heading = `The charge against ${price?.lines.length ? 'the tariff' : `"${tariff.name}"`}, in ${currency.currency}`;
  return [
    linesSection(receipt, tariff, currency),
    { heading, alignment: 'lrl', rows: rows.filter((row) => Array.isArray(row)), notes: [VERDICT_CAVEAT] },
  ];
}

export function flaggedSection(
  ledger: TariffLedger,
  currency: Currency,
  calendar: Calendar | undefined,
): ReceiptSection {
  const { flagged, verdicts } = ledger;
  const amount = amountIn(currency);
  const all = verdicts.overcharged + verdicts.undercharged;
  const inMiles = ledger.tariff.lines.some(({ per }) => per === 'mile');
  const length = (metres: number): string => (inMiles ? `${(metres / 1609.344).toFixed(2)} mi` : distance(metres));
  return {
    heading: `Doubtful fares, the worst first${flagged.length < all ? ` (${flagged.length} of ${grouped(all)})` : ''}`,
    alignment: 'llrrrrr',
    header: ['Passenger', 'Pickup', 'Length', 'Time', 'Tariff', 'Charged', 'Difference'],
    rows: flagged.map((entry) => [
      entry.passenger,
      formatTime(entry.time, calendar),
      entry.metres === null ? '' : length(entry.metres),
      duration(entry.seconds ?? 0),
      between([entry.lowMicros ?? 0, entry.highMicros ?? 0], amount),
      amount(entry.chargeMicros ?? 0),
      withSign(amount)(entry.differenceMicros ?? 0),
    ]),
  };
}

export function verdictSection(ledger: TariffLedger, currency: Currency): ReceiptSection {
  const amount = amountIn(currency);
  const apart: Partial<Record<FareVerdict, number>> = {
    overcharged: ledger.overMicros,
    undercharged: -ledger.underMicros,
  };
  const row = (verdict: FareVerdict): string[] => [
    words(verdict),
    grouped(ledger.verdicts[verdict]),
    amount(ledger.chargesMicros[verdict]),
    apart[verdict] ? withSign(amount)(apart[verdict]) : '',
  ];
  const reasons = Object.entries(ledger.uncheckedReasons).map(
    ([reason, rows]) => `${grouped(rows)} unchecked (${reason}).`,
  );
  return {
    heading: `Verdicts under "${ledger.tariff.name}", in ${currency.currency}`,
    alignment: 'lrrr',
    header: ['', 'Rows', 'Charged', 'Difference'],
    rows: [...FARE_VERDICTS.map(row), ['all', grouped(ledger.rows), amount(ledger.chargeMicros), '']],
    notes: [...reasons, VERDICT_CAVEAT],
  };
}

export function revenueSection(ledger: TariffLedger, currency: Currency): ReceiptSection {
  const { priced, pricedAlone, lines, roundingMicros, revenueMicros, tariff } = ledger;
  const amount = amountIn(currency);
  const ranged = lines.some(({ micros }) => micros[0] !== micros[1]);
  const ends = ([low, high]: Interval): string[] => (ranged ? [amount(low), amount(high)] : [amount(low)]);
  const rows = [
    ...lines.map(({ name, rides, micros }) => [name, grouped(rides), ...ends(micros)]),
    ['Rounding', '', ...ends(roundingMicros)],
    ['By the tariff', grouped(priced), ...ends(revenueMicros)],
  ];
  const alone = `${groupedCount(pricedAlone, 'ride')} with no known vehicle counted as not shared.`;
  return {
    heading: 'Revenue by line, from the rides that have a price',
    alignment: ranged ? 'lrrr' : 'lrr',
    header: ['', 'Rides', ...(ranged ? ['Low end', 'High end'] : ['Amount'])],
    rows: priced === 0 ? [] : rows,
    notes: pricedAlone > 0 && speaksOfSharing(tariff) ? [alone] : [],
  };
}

export function verdictGroupSection({ groups }: TariffLedger, by: string, currency: Currency): ReceiptSection {
  const amount = amountIn(currency);
  return {
    heading: `By ${by}`,
    alignment: 'lrrrrrrr',
    header: ['', 'Rows', 'Checked', 'Doubtful', 'Overcharged', 'Over by', 'Undercharged', 'Under by'],
    rows: groups.map(({ group, rows, verdicts: { ok, overcharged, undercharged }, overMicros, underMicros }) => {
      const checked = ok + overcharged + undercharged;
      const share = checked === 0 ? '' : `${((100 * (checked - ok)) / checked).toFixed(1)}%`;
      const sums = [grouped(overcharged), amount(overMicros), grouped(undercharged), amount(underMicros)];
      return [group || '(none)', grouped(rows), grouped(checked), share, ...sums];
    }),
  };
}

export function comparisonSections(
  comparison: TariffComparison,
  by: string | undefined,
  currency: Currency,
): ReceiptSection[] {
  const { tariffs, rides, firstMicros, secondMicros, gainers, gainMicros, losers, lossMicros } = comparison;
  const amount = amountIn(currency);
  const change = withSign(amount);
  const price = (micros: Interval | null): string => priceText(micros, currency);
  const middle = (firstMicros[0] + firstMicros[1]) / 2;
  const percent =
    middle > 0 ? `${withSign((value) => value.toFixed(1))((100 * (lossMicros - gainMicros)) / middle)}%` : '';
  const party = (label: string, count: number, micros: number): string[] =>
    micros === 0 ? [label, grouped(count)] : [label, grouped(count), change(micros), change(micros / count)];
  const largest = (heading: string, changes: readonly PriceChange[]): ReceiptSection => ({
    heading,
    alignment: 'lrrr',
    header: ['Passenger', 'First', 'Second', 'Change'],
    rows: changes.map((ride) => [
      ride.passenger,
      price(ride.firstMicros),
      price(ride.secondMicros),
      change(ride.changeMicros ?? 0),
    ]),
  });
  const apart = [
    [comparison.onlyFirst, 'only the first tariff'],
    [comparison.onlySecond, 'only the second tariff'],
    [comparison.neither, 'neither tariff'],
  ] as const;
  return [
    {
      heading: `Revenue from the ${groupedCount(rides, 'ride')} that both tariffs price, in ${currency.currency}`,
      alignment: 'lrl',
      rows: [
        [`First: ${tariffs[0].name}`, price(firstMicros)],
        [`Second: ${tariffs[1].name}`, price(secondMicros)],
        ['Change', change(lossMicros - gainMicros), percent],
      ],
      notes: [
        ...apart.flatMap(([rows, which]) =>
          rows === 0 ? [] : `Left out: ${groupedCount(rows, 'row')} that ${which} prices.`,
        ),
        ...([firstMicros, secondMicros].some(([low, high]) => low !== high)
          ? ['Ranges are compared by their middles.']
          : []),
        'The rides are held as they were: nobody travels more or less for the new price.',
      ],
    },
    {
      heading: 'Under the second tariff',
      alignment: 'lrrr',
      header: ['', 'Rides', 'In all', 'Each'],
      rows: [
        party('Gain: pay less', gainers, -gainMicros),
        party('Lose: pay more', losers, lossMicros),
        party('Pay the same', rides - gainers - losers, 0),
      ],
    },
    largest('The largest gains', comparison.largestGains),
    largest('The largest losses', comparison.largestLosses),
    {
      heading: `By ${by}`,
      alignment: 'lrrrrrr',
      header: ['', 'Rides', 'First', 'Second', 'Change', 'Gain', 'Lose'],
      rows: comparison.groups.map((group) => [
        group.group || '(none)',
        grouped(group.rides),
        price(group.firstMicros),
        price(group.secondMicros),
        change(group.lossMicros - group.gainMicros),
        grouped(group.gainers),
        grouped(group.losers),
      ]),
    },
  ];
}
