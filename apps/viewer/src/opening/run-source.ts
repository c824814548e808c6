/** What `shuttles view` writes into the page. */
export interface PageConfig {
  /** Whether the run's files come from the server, or are embedded in the page. */
  readonly source: 'server' | 'page';
  readonly name: string;
  readonly follow: boolean;
  /** Whose fare to open at. */
  readonly passenger?: string;
  readonly logBytes: number;
}

export function readPageConfig(): PageConfig | undefined {
  const text = document.getElementById('config')?.textContent;
  return text ? (JSON.parse(text) as PageConfig) : undefined;
}

export type FileName = 'events.jsonl' | 'network.json';

/** Where a run's two files come from. */
export interface RunSource extends Omit<PageConfig, 'source'> {
  read(file: FileName): AsyncGenerator<Uint8Array>;
}

export async function* chunksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

async function* fromServer(file: FileName): AsyncGenerator<Uint8Array> {
  try {
    const response = await fetch(file);
    if (!response.ok || response.body === null) throw new Error(await response.text());
    yield* chunksOf(response.body);
  } catch (cause) {
    throw new Error(`${file} stopped arriving.\nSee what \`shuttles view\` says in its terminal, then reload.`, {
      cause,
    });
  }
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

async function* fromPage(file: FileName): AsyncGenerator<Uint8Array> {
  if (document.getElementById('whole') === null) throw new Error('This file was cut short.\nAsk for it again.');
  for (const piece of document.querySelectorAll(`script[data-file="${file}"]`)) {
    const packed = new Blob([fromBase64(piece.textContent)]);
    piece.remove();
    yield* chunksOf(packed.stream().pipeThrough(new DecompressionStream('gzip')));
  }
}

export const sourceOfPage = ({ source, ...rest }: PageConfig): RunSource => ({
  ...rest,
  read: source === 'server' ? fromServer : fromPage,
});
