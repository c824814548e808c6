import { initialState, type RunEvent, type RunState } from '@shuttles/core';
import { applyEvent, nextStep } from '@shuttles/core/internal';
import type { LogWriter } from '@shuttles/log/internal/node';
import { readLog } from '@shuttles/log/node';
import { factOf, unchained } from '../nats/messages.js';
import { newKey } from '../nats/subjects.js';
import type { Store } from '../streams/store.js';
import { runLog, type Lease, type StreamLog } from '../streams/stream-log.js';
import { appendOrStop, claimOrStop, ShuttleVersions, syncShuttleStreams } from './shuttle-streams.js';

export interface LogFile {
  readonly path: string;
  /** The file holds the run's first step at least. */
  readonly writer: Pick<LogWriter, 'seq' | 'append' | 'flush'>;
}

/**
 * The one ordered run. A decision goes to its shuttle's stream, then to the run's, then to the file,
 * and only then is the next asked for. So a restart finds at most one that is yet to be merged.
 */
export class LiveRecorder {
  readonly state: RunState = initialState();
  readonly versions = new ShuttleVersions();

  private constructor(
    private readonly log: StreamLog,
    readonly lease: Lease,
    private readonly file: LogFile,
    private readonly observe: (event: RunEvent) => void,
  ) {}

  /** Shuts out all earlier writers and brings the file and the streams into agreement. `observe` sees the run from its start. */
  static async takeOver(store: Store, file: LogFile, observe: (event: RunEvent) => void): Promise<LiveRecorder> {
    const log = runLog(store);
    const lease = { term: (await log.latestLease()).term + 1, epoch: 0, holder: `live-${newKey()}` };
    const recording = new LiveRecorder(log, lease, file, observe);
    await recording.syncRunStream(await claimOrStop(log, lease));
    const { state, versions } = recording;
    const run = { fleet: [...state.shuttles.keys()], versions, events: () => recording.fileEvents() };
    await recording.merge(await syncShuttleStreams(store, lease, run));
    return recording;
  }

  /** Takes a step that is already reduced into `state`. */
  async add(step: readonly RunEvent[]): Promise<void> {
    if (step.length === 0) return;
    await appendOrStop(this.log, step);
    this.write(step);
    for (const event of step) this.notice(event);
  }

  async isSuperseded(): Promise<boolean> {
    return (await this.log.latestLease()).holder !== this.lease.holder;
  }

  private write(events: readonly RunEvent[]): void {
    this.file.writer.append(events);
    this.file.writer.flush();
  }

  private notice(event: RunEvent): void {
    this.versions.count(event);
    this.observe(event);
  }

  /** The file is behind after a crash. The server is behind at the start, or if it has lost the stream. */
  private async syncRunStream(stored: number): Promise<void> {
    for await (const events of this.log.read(this.file.writer.seq)) this.write(events);
    for await (const events of this.fileEvents()) {
      await appendOrStop(
        this.log,
        events.filter(({ seq }) => seq > stored),
      );
      for (const event of events) {
        applyEvent(this.state, event);
        this.notice(event);
      }
    }
  }

  private async merge(decision: readonly RunEvent[]): Promise<void> {
    const [first] = decision;
    if (first === undefined) return;
    if (decision.some(({ step }) => step !== this.state.step + 1)) {
      throw new Error(`the shuttles' streams do not follow on from ${this.file.path}.\nStart afresh with --force.`);
    }
    const step = nextStep(this.state, first.time, decision.map(factOf));
    for (const event of step) applyEvent(this.state, event);
    await this.add(step);
  }

  private async *fileEvents(): AsyncGenerator<RunEvent[]> {
    for await (const events of readLog(this.file.path)) yield events.map(unchained);
  }
}
