import { formatMoney } from '@shuttles/core';
import { grouped } from '@shuttles/core/internal';
import type { ReceiptSection } from '../audit/receipt-wording.js';
import { signed, words } from '../narration/phrases.js';
import { exactAmountIn, tariffReceiptSections } from '../tariff/tariff-wording.js';
import type { LegSplit, SealedStatement, Statement } from './statement.js';

const WHAT_IT_PROVES =
  'It shows that the holder of this key vouched for this ride and these sums, as one of the sealed statements. ' +
  'It does not show that the times, lengths and seats are true, or that this is the only seal that they signed.';

export const statementTitle = ({ passenger }: Statement): string => `Statement for passenger ${passenger}`;

function splitSections(split: LegSplit, statement: Statement): ReceiptSection[] {
  const { party, currency, imported } = statement;
  const rule = `at ${split.costPerKm} ${currency} a kilometre, split equally among the seats taken`;
  const shares = split.legs.reduce((sum, leg) => sum + leg.shareMicros, 0);
  const sum = (label: string, amount: string): string[] => [label, '', '', '', amount];
  const rows = [
    ...split.legs.map((leg, at) => [
      `Leg ${at + 1}`,
      leg.metres.toFixed(3),
      formatMoney(leg.costMicros),
      `${party} of ${leg.seatsTaken}`,
      formatMoney(leg.shareMicros),
    ]),
    sum('Sum of the shares', formatMoney(shares)),
    ...(split.creditMicros === 0 ? [] : [sum(`Credit, to keep the quote`, formatMoney(-split.creditMicros))]),
    sum('Rounding', signed(formatMoney(split.roundingMicros))),
    sum('Fare', formatMoney(split.fareMicros, statement)),
  ];
  const notes = imported
    ? ["The charge is the operator's own. This split is only a comparison, on lengths that may be estimates."]
    : [];
  return [
    { heading: `Legs, ${rule}`, alignment: 'lrrrr', header: ['', 'Metres', 'Cost', 'Seats', 'Share'], rows, notes },
  ];
}

/** Every word of a statement, for the terminal and the page. */
export function statementSections({ statement, path, seal }: SealedStatement): ReceiptSection[] {
  const { status, reason, party, pickup, dropoff, chargeMicros, currency, split, priced } = statement;
  const ride = [
    status !== 'delivered' && [
      'Outcome',
      `${words(status)}${reason === null || reason === status ? '' : ` (${words(reason)})`}`,
    ],
    pickup && ['Pickup', `${pickup.time}, ${pickup.place}`],
    dropoff && ['Drop-off', `${dropoff.time}, ${dropoff.place}`],
    party !== 1 && ['People', String(party)],
    [
      'Charged',
      chargeMicros === null ? 'nothing is recorded' : `${exactAmountIn(statement)(chargeMicros)} ${currency}`,
    ],
  ];
  const proof = [
    ['Key', seal.publicKey],
    ['Head of the log', seal.head],
    ['Root', seal.root],
    ['Statement', `${grouped(path.index + 1)} of ${grouped(seal.statements)}`],
  ];
  return [
    { heading: 'The ride', alignment: 'll', rows: ride.filter((row) => Array.isArray(row)) },
    ...(split ? splitSections(split, statement) : []),
    ...(priced && seal.tariff
      ? tariffReceiptSections({ status, reason, chargeMicros, ...priced }, seal.tariff, statement)
      : []),
    { heading: 'The seal', alignment: 'll', rows: proof, notes: [WHAT_IT_PROVES] },
  ];
}

/** Controls are shown as escapes: a browser would drop or rewrite them, and those of direction would turn figures about. */
const escaped = (text: string): string =>
  text
    .replace(
      /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu,
      (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

function sectionHtml({ heading, alignment, header, rows, notes = [] }: ReceiptSection): string {
  const row = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell, at) => `<${tag} class="${alignment[at]}">${escaped(cell)}</${tag}>`).join('')}</tr>`;
  return [
    `<section><h2>${escaped(heading)}</h2><div><table>`,
    ...(header ? [row('th', header)] : []),
    ...rows.map((cells) => row('td', cells)),
    `</table></div>${notes.map((note) => `<p>${escaped(note)}</p>`).join('')}</section>`,
  ].join('\n');
}

/** All that the page shows. Its script works this out again from the signed data, and compares. */
export const statementBody = (sealed: SealedStatement): string =>
  [
    `<h1>${escaped(statementTitle(sealed.statement))}</h1>`,
    '<p id="result" role="status">Not checked: the script of this page has not run.</p>',
    ...statementSections(sealed)
      .filter(({ rows }) => rows.length > 0)
      .map(sectionHtml),
    `<label>The key that the operator published<textarea id="key" rows="3" spellcheck="false" placeholder="Paste the text of its PEM file"></textarea></label>`,
    '<p>A forged page can say anything of itself. To be sure of this one, run <code>shuttles verify FILE.html --key PUBLIC.pem</code>.</p>',
  ].join('\n');

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; }
body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; overflow-wrap: anywhere; }
h2 { font-size: 1rem; margin: 1.5rem 0 0.3rem; }
section { break-inside: avoid; }
section div { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 1.2rem 0.2rem 0; border-bottom: 1px solid #8884; text-align: left; vertical-align: top; }
th { font-weight: 500; opacity: 0.75; }
.r { text-align: right; white-space: nowrap; }
section:last-of-type td + td { font-family: ui-monospace, monospace; font-size: 0.85rem; overflow-wrap: anywhere; }
p { margin: 0.4rem 0; font-size: 0.9rem; }
label { display: block; margin-top: 1.5rem; font-weight: 600; }
textarea { display: block; box-sizing: border-box; width: 100%; margin-top: 0.3rem; }
#result { padding: 0.7rem 1rem; border: 2px solid #d33; border-radius: 6px; font-size: 1rem; overflow-wrap: anywhere; }
#result.consistent { border-color: #888; }
#result.verified { border-color: #2a8a4a; }
#result.failed { background: #d332; font-weight: 600; }
@media print { label { display: none; } body { margin: 0; } }
`;

const DATA_OPENING = '<script type="application/json" id="statement">';

/** The signed data within a page; empty if it has none. */
export const statementIn = (page: string): string => page.split(DATA_OPENING)[1]?.split('</script>')[0] ?? '';

/** `sha256` gives base64. The page may run no other script or style, and fetches nothing. */
export const statementPage = (sealed: SealedStatement, script: string, sha256: (text: string) => string): string =>
  `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${sha256(script)}'; style-src 'sha256-${sha256(STYLE)}'">
<title>Statement of a fare</title>
<style>${STYLE}</style>
${DATA_OPENING}${JSON.stringify(sealed).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</head>
<body>
${statementBody(sealed)}
</body>
</html>
`;
