/** What `shuttles view` writes into the page. */
export interface Ticket {
  /** Whether the run's files come from the server, or are embedded in the page. */
  readonly source: 'server' | 'page';
  readonly name: string;
  readonly follow: boolean;
  /** Whose fare to open at. */
  readonly passenger?: string;
  readonly logBytes: number;
}

export function readTicket(): Ticket | undefined {
  const text = document.getElementById('ticket')?.textContent;
  return text ? (JSON.parse(text) as Ticket) : undefined;
}
