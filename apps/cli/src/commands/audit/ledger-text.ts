import { formatMoney, type Tariff } from '@shuttles/core';
import type { Ledger, LedgerEntry } from '@shuttles/replay';
import { counted, flagNames, recordSection, signed, words } from '@shuttles/replay/internal';
import { section, sectionsText, table } from '../../terminal/table.js';

type LedgerColumn = readonly [name: string, alignment: 'l' | 'r', cell: (entry: LedgerEntry) => string];

function columns(tariff: Tariff): LedgerColumn[] {
  const money = (micros: number | null): string => (micros === null ? '' : formatMoney(micros, tariff));
  return [
    ['Passenger', 'l', (entry) => entry.passenger],
    ['Line', 'r', (entry) => String(entry.line ?? '')],
    ['Shuttle', 'l', (entry) => entry.shuttle ?? ''],
    ['Legs', 'r', (entry) => (entry.shuttle === null ? '' : String(entry.legs))],
    ['Shares', 'r', (entry) => (entry.shuttle === null ? '' : formatMoney(entry.fareMicros))],
    ['Credit', 'r', (entry) => (entry.creditMicros === 0 ? '' : formatMoney(-entry.creditMicros))],
    ['Rounding', 'r', (entry) => (entry.shuttle === null ? '' : signed(formatMoney(entry.roundingMicros)))],
    ['Fare', 'r', (entry) => money(entry.chargedMicros) || words(entry.reason ?? entry.status)],
    ['Operator', 'r', (entry) => money(entry.recordedMicros)],
    ['Quote', 'r', (entry) => money(entry.quoteMicros)],
    ['Solo', 'r', (entry) => (entry.shuttle === null ? '' : money(entry.soloMicros))],
    ['Flags', 'l', (entry) => flagNames(entry).map(words).join(', ')],
  ];
}

function entryTable({ entries, tariff }: Ledger): string {
  const used = columns(tariff).filter(([, , cell]) => entries.some((entry) => cell(entry) !== ''));
  const rows = entries.map((entry) => used.map(([, , cell]) => cell(entry)));
  return table([used.map(([name]) => name), ...rows], used.map(([, alignment]) => alignment).join(''));
}

function balance({ totals, tariff, estimated, record }: Ledger): string {
  const kilometres = `${(totals.loadedMetres / 1000).toFixed(3)} km${estimated ? ', estimated' : ''}`;
  const rows = [
    [`Cost of the loaded legs (${kilometres})`, formatMoney(totals.legCostMicros)],
    ["Riders' shares", formatMoney(totals.fareMicros)],
    totals.unsettledMicros !== 0 && ['Shares of those who never alighted', formatMoney(-totals.unsettledMicros)],
    ['Credits', formatMoney(-totals.creditMicros)],
    ['Rounding', signed(formatMoney(totals.roundingMicros))],
    ['Fares', formatMoney(totals.chargedMicros)],
    record === undefined &&
      totals.recordedMicros !== null && [
        `Charged by the operator (${counted(totals.recordedRides, 'ride')})`,
        formatMoney(totals.recordedMicros),
      ],
  ];
  return section(
    `The whole run, in ${tariff.currency}`,
    rows.filter((row) => row !== false),
    'lr',
  );
}

export function ledgerText(ledger: Ledger): string {
  const { above_quote, above_solo, late, duplicate } = ledger.flags;
  const flags = `Flags: ${above_quote} above their quote, ${above_solo} above their solo fare, ${late} late${duplicate ? `, ${counted(duplicate, 'duplicate')}` : ''}.`;
  const verdict = ledger.balanced ? 'The ledger balances.' : 'THE LEDGER DOES NOT BALANCE.';
  return [
    ledger.entries.length > 0 && entryTable(ledger),
    balance(ledger),
    sectionsText([recordSection(ledger)]),
    `${verdict} ${flags}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
