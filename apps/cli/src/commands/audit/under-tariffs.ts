import { InputError, type LoggedEvent, type PriceList } from '@shuttles/core';
import {
  receiptOf,
  streamBatches,
  tariffReceiptOf,
  toPriceChanges,
  toTariffComparison,
  toTariffLedger,
  toTariffReceipts,
  type Run,
} from '@shuttles/replay';
import {
  changeGroupColumns,
  comparisonSections,
  flaggedSection,
  formatCsv,
  isFlagged,
  priceChangeColumns,
  receiptSections,
  receiptTitle,
  revenueSection,
  ridesOfPerson,
  tariffEntryColumns,
  tariffEntryOf,
  tariffReceiptSections,
  VERDICT_CAVEAT,
  verdictGroupColumns,
  verdictGroupSection,
  verdictSection,
  type CsvColumns,
} from '@shuttles/replay/internal';
import { lastValueFrom, mergeAll, tap, type Observable } from 'rxjs';
import { inform, oneLine, outputDrained, print, printData, printJson, warn } from '../../terminal/output.js';
import { sectionsText } from '../../terminal/table.js';
import { readTariff } from '../../terminal/tariff-file.js';
import type { AuditFlags } from './define.js';

const LARGEST_CHANGES = 5;

function eventsOf(run: Run): Observable<LoggedEvent[]> {
  let finished = false;
  return streamBatches(run, { ready: outputDrained }).pipe(
    tap({
      next: (events) => (finished ||= events.at(-1)?.type === 'RunFinished'),
      complete: () => finished || warn('the run has not finished, so this is its ledger so far.'),
    }),
  );
}

function printTable<Row>(columns: CsvColumns<Row>, rows: readonly Row[], header = true): void {
  const cells = Object.values(columns);
  printData(
    formatCsv([...(header ? [Object.keys(columns)] : []), ...rows.map((row) => cells.map((cell) => cell(row)))]),
  );
}

/** Prints entries as they come, and then the totals: as CSV without them, or as one JSON object. */
class Listing<Entry> {
  private begun = false;

  constructor(
    private readonly columns: CsvColumns<Entry>,
    private readonly flags: AuditFlags,
  ) {}

  add(entries: readonly Entry[]): void {
    if (entries.length === 0) return;
    if (this.flags.json)
      printData(
        `${this.begun ? ',' : '{\n  "entries": ['}\n    ${entries.map((entry) => JSON.stringify(entry)).join(',\n    ')}`,
      );
    else printTable(this.columns, entries, !this.begun);
    this.begun = true;
  }

  close(totals: object): void {
    if (this.flags.json)
      printData(`${this.begun ? '\n  ' : '{\n  "entries": ['}],${JSON.stringify(totals, null, 2).slice(1)}\n`);
    else if (!this.begun) printTable(this.columns, []);
  }
}

const listsRows = ({ json, csv, by }: AuditFlags): boolean => Boolean(json || (csv && by === undefined));

/** Gives whether any fare is doubtful. */
async function printLedger(run: Run, tariff: PriceList, flags: AuditFlags): Promise<boolean> {
  const { by, top } = flags;
  const { calendar, settings } = run.started;
  const worst = top ?? (flags.flagged ? Infinity : 0);
  const listing = new Listing(tariffEntryColumns(run), flags);
  const { flagged, ...totals } = await lastValueFrom(
    eventsOf(run).pipe(
      toTariffReceipts(run, tariff, by === undefined ? [] : [by]),
      tap((receipts) => worst === 0 && listsRows(flags) && listing.add(receipts.map(tariffEntryOf))),
      toTariffLedger(run, tariff, { by, worst }),
      mergeAll(),
    ),
  );
  const doubtful = totals.verdicts.overcharged + totals.verdicts.undercharged > 0;
  if (listsRows(flags)) {
    listing.add(flagged);
    listing.close({ ...totals, note: VERDICT_CAVEAT });
  } else if (flags.csv) printTable(verdictGroupColumns(run), totals.groups);
  else {
    const ledger = { ...totals, flagged };
    const groups = by === undefined ? [] : [verdictGroupSection(ledger, by, settings.tariff)];
    const revenue = worst === 0 && by === undefined ? [revenueSection(ledger, settings.tariff)] : [];
    const list = flaggedSection(ledger, settings.tariff, calendar);
    print(sectionsText([list, ...groups, verdictSection(ledger, settings.tariff), ...revenue]));
    if (doubtful)
      print(`\n${worst === 0 ? '--flagged lists the doubtful fares, and ' : ''}--passenger ID shows one line by line.`);
  }
  if (flags.csv && process.stderr.isTTY) inform(VERDICT_CAVEAT);
  return doubtful;
}

async function printComparison(run: Run, tariffs: [PriceList, PriceList], flags: AuditFlags): Promise<void> {
  const { by, top: worst = LARGEST_CHANGES } = flags;
  const listing = new Listing(priceChangeColumns(run), flags);
  const comparison = await lastValueFrom(
    eventsOf(run).pipe(
      toPriceChanges(run, tariffs, { by }),
      tap((changes) => listsRows(flags) && listing.add(changes)),
      toTariffComparison(run, tariffs, { by, worst }),
      mergeAll(),
    ),
  );
  if (listsRows(flags)) listing.close(comparison);
  else if (flags.csv) printTable(changeGroupColumns(run), comparison.groups);
  else print(sectionsText(comparisonSections(comparison, by, run.started.settings.tariff)));
}

/** Each of someone's trips, with each tariff's lines in place of the legs' split. Gives whether a fare is doubtful. */
function printReceipts(run: Run, tariffs: readonly PriceList[], person: string, { json }: AuditFlags): boolean {
  const ids = ridesOfPerson(run, person);
  const rides = (ids.length > 0 ? ids : [person]).map((id) => ({
    receipt: receiptOf(run, id),
    priced: tariffs.map((tariff) => tariffReceiptOf(run, tariff, id)),
  }));
  if (json) {
    const all = rides.map(({ receipt, priced: [first, second] }) => ({ ...receipt, ...first, second }));
    printJson({ ...all[0], ...(all.length > 1 && { rides: all }), note: VERDICT_CAVEAT });
  } else {
    const texts = rides.map(({ receipt, priced }) => {
      const lines = priced.flatMap((under, at) => tariffReceiptSections(under, tariffs[at]!, receipt.tariff));
      return `${oneLine(receiptTitle(receipt))}\n\n${sectionsText([...receiptSections(receipt).slice(0, 1), ...lines])}`;
    });
    print(texts.join('\n\n\n'));
  }
  return rides.some(({ priced }) => priced.some(isFlagged));
}

export async function auditUnderTariffs(run: Run, names: readonly string[], flags: AuditFlags): Promise<void> {
  const tariffs = await Promise.all(names.map(async (name) => (await readTariff(name)).tariff));
  const [first, second, third] = tariffs;
  if (first === undefined || third !== undefined) {
    throw new InputError({
      place: '--tariff',
      problem: `there are ${names.length}.`,
      remedy: 'Give one, or two to compare.',
    });
  }
  if (second && (flags.flagged || flags.check)) {
    const problem = 'two tariffs are compared with each other, which gives no verdicts.';
    throw new InputError({ place: flags.check ? '--check' : '--flagged', problem, remedy: 'Give one --tariff.' });
  }
  let doubtful = false;
  if (flags.passenger !== undefined) doubtful = printReceipts(run, tariffs, flags.passenger, flags);
  else if (second) await printComparison(run, [first, second], flags);
  else doubtful = await printLedger(run, first, flags);
  if (flags.check && doubtful) process.exitCode = 1;
}
