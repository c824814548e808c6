/** Everything that a user wrote goes through this on its way into the page. */
export const escaped = (text: string): string => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** The first `textColumns` are aligned left, and the rest as numbers. */
export function htmlTable([header = [], ...rows]: readonly (readonly string[])[], textColumns: number): string {
  const line = (tag: 'th' | 'td', cells: readonly string[]): string =>
    `<tr>${cells.map((cell, column) => `<${tag}${column < textColumns ? '' : ' class="number"'}>${escaped(cell)}</${tag}>`).join('')}</tr>`;
  const body = rows.map((row) => line('td', row)).join('\n');
  return `<div class="scrolls" tabindex="0"><table><thead>${line('th', header)}</thead><tbody>\n${body}\n</tbody></table></div>`;
}
