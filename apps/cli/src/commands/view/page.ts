import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

export interface ShownRun {
  readonly files: { readonly log: string; readonly map: string };
  readonly name: string;
  readonly follow: boolean;
  readonly passenger: string | undefined;
}

const HEAD = '<head>';
const BODY_END = '</body>';

function hashOfElement(page: string, tag: 'script' | 'style', from: number): string {
  const start = page.indexOf('>', from) + 1;
  const text = page.slice(start, page.indexOf(`</${tag}>`, start));
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** The page may run its own script and style, and reach nothing but the server that gave it. */
function securityPolicy(page: string, source: 'server' | 'page'): string {
  return [
    "default-src 'none'",
    `script-src ${hashOfElement(page, 'script', page.indexOf('<script'))} 'wasm-unsafe-eval'`,
    `style-src ${hashOfElement(page, 'style', page.lastIndexOf('<style'))}`,
    'img-src data:',
    `connect-src ${source === 'server' ? "'self'" : "'none'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
}

/**
 * The viewer, cut where a run's bytes may go. The config tells it where to find them;
 * apps/viewer/src/opening/run-source.ts reads it.
 */
export function viewerPage(
  { name, follow, passenger }: ShownRun,
  source: 'server' | 'page',
  logBytes: number,
): { opening: string; closing: string } {
  // The build puts this file beside the bundle.
  const page = readFileSync(new URL('viewer.html', import.meta.url), 'utf8');
  const [head, end] = [page.indexOf(HEAD) + HEAD.length, page.lastIndexOf(BODY_END)];
  const policy = `<meta http-equiv="Content-Security-Policy" content="${securityPolicy(page, source)}">`;
  const config = JSON.stringify({ source, name, follow, passenger, logBytes }).replaceAll('<', '\\u003c');
  return {
    opening: `${page.slice(0, head)}${policy}${page.slice(head, end)}<script type="application/json" id="config">${config}</script>\n`,
    closing: page.slice(end),
  };
}
