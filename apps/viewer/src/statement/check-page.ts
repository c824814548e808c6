// The script of a rider's statement. The command bundles it apart from the viewer, and puts it in each page.
import { checkStatement, statementBody } from '@shuttles/replay/internal';

function show(state: 'verified' | 'consistent' | 'failed', text: string): void {
  const result = document.getElementById('result') ?? document.createElement('p');
  Object.assign(result, { id: 'result', className: state, textContent: text });
  if (!result.isConnected) document.body.prepend(result);
}

function fail(problem: string): void {
  show('failed', `FAILED: ${problem}. Do not rely on this page.`);
}

function checkPage(): void {
  const json = document.getElementById('statement')?.textContent ?? '';
  const sealed = checkStatement(json, undefined);
  if (!sealed.ok) return fail(sealed.fault.problem);

  const signed = document.createElement('body');
  signed.innerHTML = statementBody(sealed);
  if (signed.innerHTML !== document.body.innerHTML.trim()) {
    document.body.replaceChildren(...signed.childNodes);
    return show('failed', 'FAILED: the text of this page was changed. What was signed is shown in its place.');
  }

  const field = document.getElementById('key') as HTMLTextAreaElement;
  function checkKey(): void {
    const unproven =
      'Anyone can make a key: paste the one that the operator published below, to see that it is theirs.';
    if (field.value.trim() === '')
      return show(
        'consistent',
        `The signature, the path and the arithmetic hold, under the key that this page names. ${unproven}`,
      );
    const { fault } = checkStatement(json, field.value);
    if (fault) fail(fault.problem);
    else show('verified', 'Verified: the signature, the path and the arithmetic hold, under the key that you gave.');
  }
  field.addEventListener('input', checkKey);
  checkKey();
}

document.addEventListener('DOMContentLoaded', checkPage);
