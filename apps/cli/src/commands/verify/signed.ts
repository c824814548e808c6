import { InputError } from '@shuttles/core';
import { groupedCount } from '@shuttles/core/internal';
import { readBytes } from '@shuttles/formats/internal';
import { verifyStatement, type SealFault, type StatementVerification } from '@shuttles/replay';
import { MOST_STATEMENT_BYTES, statementIn, statementSections, statementTitle } from '@shuttles/replay/internal';
import { verifySeal, type SealVerification } from '@shuttles/replay/node';
import { readPublicKey } from '../../terminal/key-file.js';
import { oneLine, print, printJson } from '../../terminal/output.js';
import { section, sectionsText } from '../../terminal/table.js';
import { isPage, pageOf } from '../statement/page.js';

const faultText = (what: string, { check, problem }: SealFault): string =>
  `FAILED: ${what}\n  ${check}: ${oneLine(problem)}.`;

function sealText({ seal, sealFault }: SealVerification): string {
  if (seal === null) return sealFault ? faultText('the log is consistent, but its seal does not fit', sealFault) : '';
  const statements = `${groupedCount(seal.statements, 'statement')} worked out again${seal.tariff ? `, under "${seal.tariff.name}"` : ''}`;
  const rows = [
    ['Key', `${seal.publicKey}, as given`],
    ['Root', seal.root],
    ['Leaves', statements],
  ];
  return section('The seal fits this log', rows, 'll');
}

export async function verifySealedRun(
  folder: string,
  keyFile: string,
  options: Parameters<typeof verifySeal>[2],
): Promise<{ verification: SealVerification; text: string }> {
  const verification = await verifySeal(folder, await readPublicKey(keyFile), options);
  return { verification, text: sealText(verification) };
}

/** A page passes only if it is, to the letter, the one that its signed data gives: its text, its style and its script. */
function verifyPage(page: string, publicKey: string): StatementVerification {
  const verification = verifyStatement(statementIn(page), publicKey);
  if (!verification.ok || pageOf(verification) === page.replaceAll('\r\n', '\n')) return verification;
  const problem = 'its signed data holds, but the page around that was changed, or written by another release';
  return { ok: false, fault: { check: 'page', problem } };
}

export async function verifyStatementFile(
  file: string,
  flags: { key?: string; head?: string; json?: boolean },
): Promise<void> {
  if (flags.key === undefined) {
    const remedy = 'Add --key PUBLIC.pem, with the key that the operator published. For a whole run, name its folder.';
    throw new InputError({ file, problem: 'a statement proves nothing without a key that you trust.', remedy });
  }
  const text = new TextDecoder().decode(await readBytes(file, MOST_STATEMENT_BYTES));
  const publicKey = await readPublicKey(flags.key);
  let verification =
    isPage(file) || /^\s*</.test(text) ? verifyPage(text, publicKey) : verifyStatement(text, publicKey);
  if (verification.ok && flags.head !== undefined && flags.head.toLowerCase() !== verification.seal.head) {
    verification = {
      ok: false,
      fault: { check: 'head', problem: `it is from another log, whose head is ${verification.seal.head}` },
    };
  }
  if (!verification.ok) process.exitCode = 1;
  if (flags.json) return printJson(verification);
  if (!verification.ok) return print(faultText(file, verification.fault));
  print(
    `Verified: the signature, the path and the arithmetic hold.\n\n${oneLine(statementTitle(verification.statement))}\n`,
  );
  print(sectionsText(statementSections(verification)));
}
