/** Everything that a user wrote goes through this on its way into the page. */
export const escaped = (text: string): string => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** The first `textColumns` are aligned left, and the rest as numbers. */
export function htmlTable([header = [], ...rows]: readonly (readonly string[])[], textColumns: number): string {
  const line = (tag: 'th' | 'td', cells: readonly string[]): string =>
    `<tr>${cells.map((cell, column) => `<${tag}${column < textColumns ? '' : ' class="number"'}>${escaped(cell)}</${tag}>`).join('')}</tr>`;
  const body = rows.map((row) => line('td', row)).join('\n');
  return `<div class="scrolls" tabindex="0"><table><thead>${line('th', header)}</thead><tbody>\n${body}\n</tbody></table></div>`;
}

const SERIES = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#7f7f7f', '#8c6bb1'];

export const MOST_SERIES = SERIES.length;
export const colourOf = (series: number): string => SERIES[series] ?? 'currentColor';

export const STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1b2430; --soft: #5a6675; --rule: #dde2e8; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161c; --card: #1b212a; --ink: #e6eaf0; --soft: #9aa6b5; --rule: #2f3844; }
}
body { margin: 0 auto; max-width: 1180px; padding: 24px; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; }
h1 { font-size: 26px; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 19px; margin: 36px 0 6px; }
h3 { font-size: 15px; margin: 20px 0 8px; }
p { color: var(--soft); margin: 4px 0 12px; }
.plots { display: grid; gap: 12px; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)); }
.wide { grid-template-columns: repeat(auto-fill, minmax(min(460px, 100%), 1fr)); }
.finding { color: var(--ink); }
figure, .scrolls { margin: 0; background: var(--card); border: 1px solid var(--rule); border-radius: 8px; }
figure { padding: 12px; }
figure svg { width: 100%; font-size: 11px; --plot-background: var(--card); }
figcaption { font-weight: 600; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 18px; color: var(--ink); }
.legend i { display: inline-block; width: 12px; height: 12px; border-radius: 50%; margin-right: 6px; }
.scrolls { overflow: auto; max-height: 640px; }
table { border-collapse: collapse; width: 100%; font-size: 14px; }
th, td { padding: 6px 12px; text-align: left; white-space: nowrap; border-bottom: 1px solid var(--rule); }
th { position: sticky; top: 0; background: var(--card); }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.runs td:nth-last-child(-n + 2) { font: 12px ui-monospace, monospace; user-select: all; white-space: pre; }
`;
