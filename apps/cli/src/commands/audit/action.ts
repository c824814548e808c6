import { InputError } from '@shuttles/core';
import { ledgerOf, projectRun, receiptOf, type Receipt, type Run } from '@shuttles/replay';
import { examplePassenger, ledgerCsv, receiptSections, receiptTitle, UNFINISHED_TRIP } from '@shuttles/replay/internal';
import { openRunInTerminal } from '../../terminal/open-run.js';
import { oneLine, print, printJson, printPieces, warn } from '../../terminal/output.js';
import { sectionsText } from '../../terminal/table.js';
import type { AuditFlags } from './define.js';
import { ledgerText } from './ledger-text.js';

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

async function printLedger(run: Run, flags: AuditFlags): Promise<void> {
  const projection = await projectRun(run);
  if (!projection.finished) warn('the run has not finished, so this is its ledger so far.');
  const whole = ledgerOf(projection);
  const ledger = flags.flagged ? { ...whole, entries: whole.entries.filter((entry) => entry.flags.length > 0) } : whole;
  if (flags.json) printJson(ledger);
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
  const receipt = receiptOf(run, passenger);
  if (flags.json) printJson(receipt);
  else print(receiptText(receipt));
}
