import type { LoggedEvent } from '@shuttles/core';
import { addLogged } from '../projections/project-run.js';
import { Projection } from '../projections/projection.js';
import type { Run } from '../run/run.js';

/** A place in a run, moving forwards. Everything it reads is projected on the way. */
export class Cursor {
  readonly projection = new Projection();
  private readonly batches: AsyncIterator<LoggedEvent[]>;
  private batch: LoggedEvent[] = [];
  private at = 0;

  constructor(private readonly run: Run) {
    this.batches = run.batches()[Symbol.asyncIterator]();
  }

  /** The event here, if it has been read. Waiting for each of a million would be slow. */
  get ready(): LoggedEvent | undefined {
    return this.batch[this.at];
  }

  advance(): void {
    this.at += 1;
  }

  /** Moves to the first event of the next batch; null at the end of the log. */
  async readOn(): Promise<LoggedEvent | null> {
    const next = await this.batches.next();
    this.batch = next.done ? [] : next.value;
    this.at = 0;
    addLogged(this.projection, this.batch, this.run.file);
    return this.ready ?? null;
  }

  async readToEnd(): Promise<Projection> {
    while ((await this.readOn()) !== null);
    return this.projection;
  }
}
