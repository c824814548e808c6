import { InputError } from '@shuttles/core';
import { ledgerOf, projectRun, receiptOf, type Ledger, type Receipt, type Run } from '@shuttles/replay';
import {
  examplePassenger,
  flagNames,
  ledgerCsv,
  personTotal,
  receiptSections,
  receiptTitle,
  ridesOfPerson,
  UNFINISHED_TRIP,
} from '@shuttles/replay/internal';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { oneLine, print, printJson, printPieces, warn } from '../../terminal/output.js';
import { sectionsText } from '../../terminal/table.js';
import type { AuditFlags } from './define.js';
import { ledgerText } from './ledger-text.js';

const ENTRIES_A_PIECE = 1000;

const receiptText = (receipt: Receipt): string =>
  [oneLine(receiptTitle(receipt)), sectionsText(receiptSections(receipt)), !receipt.outcome && UNFINISHED_TRIP]
    .filter(Boolean)
    .join('\n\n');

async function chooseExample(run: Run): Promise<string> {
  const passenger = examplePassenger(await projectRun(run));
  if (passenger !== undefined) return passenger;
  throw new InputError({
    file: run.file,
    problem: 'nobody was delivered in this run, so there is no ride to show.',
    remedy: 'Use --passenger ID to see why someone was not picked up.',
  });
}

/** As `printJson` gives it, in pieces: the entries of millions of rows are longer than a string may be. */
function* ledgerJson({ entries, ...rest }: Ledger): Generator<string> {
  yield `${JSON.stringify(rest, null, 2).slice(0, -2)},\n  "entries": [`;
  for (let at = 0; at < entries.length; at += ENTRIES_A_PIECE) {
    const piece = JSON.stringify([entries.slice(at, at + ENTRIES_A_PIECE)], null, 2);
    yield `${at === 0 ? '' : ','}${piece.slice('[\n  ['.length, -'\n  ]\n]'.length)}`;
  }
  yield `${entries.length === 0 ? '' : '\n  '}]\n}\n`;
}

async function printLedger(run: Run, flags: AuditFlags): Promise<void> {
  const projection = await projectRun(run);
  if (!projection.finished) warn('the run has not finished, so this is its ledger so far.');
  const whole = ledgerOf(projection);
  const ledger = flags.flagged
    ? { ...whole, entries: whole.entries.filter((entry) => flagNames(entry).length > 0) }
    : whole;
  if (flags.json) await printPieces(ledgerJson(ledger));
  else if (flags.csv) await printPieces(ledgerCsv(ledger));
  else print(ledgerText(ledger));
  if (!ledger.balanced) throw new Error('the ledger does not balance.\n`shuttles verify` names the first bad event.');
}

export async function audit(folder: string, flags: AuditFlags): Promise<void> {
  const run = openRunInTerminal(folder);
  const passenger = flags.example ? await chooseExample(run) : flags.passenger;
  if (flags.tariff !== undefined) {
    const { auditUnderTariffs } = await import('./under-tariffs.js');
    return auditUnderTariffs(run, flags.tariff, { ...flags, passenger });
  }
  const stray = (['by', 'top', 'check'] as const).find((flag) => flags[flag] !== undefined);
  if (stray) throw new InputError({ place: `--${stray}`, problem: 'it needs a tariff.', remedy: 'Add --tariff FILE.' });
  if (passenger === undefined) return printLedger(run, flags);
  const rides = ridesOfPerson(run, passenger).map((id) => receiptOf(run, id));
  const [first = receiptOf(run, passenger)] = rides;
  if (rides.length < 2) return flags.json ? printJson(first) : print(receiptText(first));
  if (flags.json) printJson({ ...first, rides });
  else print([...rides.map(receiptText), oneLine(personTotal(passenger, rides))].join('\n\n\n'));
}
