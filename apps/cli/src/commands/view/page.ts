import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { PageConfig } from '@shuttles/viewer/queries';

export interface ShownRun {
  readonly folder: string;
  readonly files: { readonly log: string; readonly map: string };
  readonly name: string;
}

const HEAD = '<head>';
const BODY_END = '</body>';

function hashOfElement(page: string, tag: 'script' | 'style', from: number): string {
  const start = page.indexOf('>', from) + 1;
  const text = page.slice(start, page.indexOf(`</${tag}>`, start));
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** The page may run its own script and style, and reach nothing but the server that gave it. */
function securityPolicy(page: string, source: PageConfig['source']): string {
  return [
    "default-src 'none'",
    `script-src ${hashOfElement(page, 'script', page.indexOf('<script'))} 'wasm-unsafe-eval'`,
    `style-src ${hashOfElement(page, 'style', page.lastIndexOf('<style'))}`,
    'img-src data:',
    `connect-src ${source === 'page' ? "'none'" : "'self'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
}

/** The viewer, cut where the bytes of its runs may go. */
export function viewerPage(config: PageConfig): { opening: string; closing: string } {
  // The build puts this file beside the bundle.
  const page = readFileSync(new URL('viewer.html', import.meta.url), 'utf8');
  const [head, end] = [page.indexOf(HEAD) + HEAD.length, page.lastIndexOf(BODY_END)];
  const policy = `<meta http-equiv="Content-Security-Policy" content="${securityPolicy(page, config.source)}">`;
  const json = JSON.stringify(config).replaceAll('<', '\\u003c');
  return {
    opening: `${page.slice(0, head)}${policy}${page.slice(head, end)}<script type="application/json" id="config">${json}</script>\n`,
    closing: page.slice(end),
  };
}
