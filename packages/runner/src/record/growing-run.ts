import { join } from 'node:path';
import type { RoadMap, RunEvent } from '@shuttles/core';
import { continueLog, createLog, type LogWriter } from '@shuttles/log/internal/node';
import { projectRun, summaryOf, type Summary } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { writeProjections } from '@shuttles/replay/internal/node';
import { writeMap } from './map-file.js';
import { LOG, RunFolder, type Destination } from './run-folder.js';

/** A run that grows in its own folder from the first, so that it can be followed, and taken up again after a stop. */
export class GrowingRun {
  readonly path: string;
  private readonly out: string;
  private readonly folder: RunFolder;
  private writer: LogWriter | undefined;

  /** Holds the folder against other writers until `release`. Going on with a run that is there takes `force`. */
  constructor(destination: Destination) {
    this.out = destination.out;
    this.path = join(this.out, LOG);
    this.folder = new RunFolder(destination);
    if (this.folder.replacing) this.folder.discard();
  }

  /** How many the log holds, once it is open. */
  get events(): number {
    return this.writer?.seq ?? 0;
  }

  /** Removes any earlier run, and writes the map and the first step. */
  begin(map: RoadMap, opening: readonly RunEvent[]): LogWriter {
    this.folder.removeEarlierRun();
    this.writer = createLog(this.path);
    writeMap(map, { draft: this.out, replacing: true });
    this.writer.append(opening);
    this.writer.sync();
    return this.writer;
  }

  resume(): LogWriter {
    return (this.writer = continueLog(this.path));
  }

  /** Waits until the disk has the log, and writes the projections. */
  async finish(): Promise<Summary> {
    this.writer?.sync();
    const projection = await projectRun(openRun(this.out));
    writeProjections(this.out, projection);
    return summaryOf(projection);
  }

  release(): void {
    try {
      this.writer?.close();
    } finally {
      this.folder.release();
    }
  }
}
