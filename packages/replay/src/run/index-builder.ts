import { eventTypes, initialState, type RunEvent, type RunState } from '@shuttles/core';
import type { LineBatch } from '@shuttles/log';
import { eventOnLine, parseChecked } from '@shuttles/log/internal';
import type { Packr } from 'msgpackr';
import { applyLogged } from './apply-logged.js';
import { passengersIn, shuttleIn } from './event-filter.js';
import type { IndexColumns, LogIndex } from './log-index.js';
// @ts-expect-error This build has no types of its own. The usual one tries eval, which the viewer's page forbids.
import msgpackr from 'msgpackr/index-no-eval';

// MessagePack with shared record shapes takes a quarter of the room of JSON, so snapshots can lie
// four times closer together. The settings stay JSON, which keeps every key that a user may have chosen.

const codec = (): Packr => new msgpackr.Packr({ useRecords: true, mapsAsObjects: false });

/** The copy lets go of the packer's much larger buffer. */
const snapshotOf = (state: RunState): Uint8Array =>
  new Uint8Array(codec().pack({ ...state, settings: JSON.stringify(state.settings) }));

export function stateFromSnapshot(bytes: Uint8Array): RunState {
  const packed = codec().unpack(bytes) as Omit<RunState, 'settings'> & { settings: string };
  return { ...packed, settings: JSON.parse(packed.settings) as RunState['settings'] };
}

const BLOCK_BYTES = 16 * 1024;
const LEAST_BYTES_BETWEEN_SNAPSHOTS = 256 * 1024;
/** What the outline takes in a file, at most: for itself, and for each block. */
const OUTLINE_BYTES = { fixed: 1024, block: 48 };

/** Where snapshots are kept while an index is built. */
export interface SnapshotStore {
  /** Room is traded for the time of a seek: the whole index stays within this share of the log's size. */
  readonly share: number;
  put(snapshot: Uint8Array): void;
  get(position: number): Uint8Array;
}

export function snapshotsInMemory(): SnapshotStore {
  const snapshots: Uint8Array[] = [];
  return {
    share: 0.5,
    put: (snapshot) => void snapshots.push(snapshot),
    get: (position) => snapshots[position] ?? new Uint8Array(),
  };
}

class GrowingColumn {
  length = 0;
  private room = new Uint32Array(1024);

  push(value: number): void {
    if (this.length === this.room.length) {
      const larger = new Uint32Array(this.length * 2);
      larger.set(this.room);
      this.room = larger;
    }
    this.room[this.length++] = value;
  }

  get values(): Uint32Array {
    return this.room.subarray(0, this.length);
  }
}

class Dictionary {
  readonly ids: string[] = [];
  /** As JSON, at most. */
  bytes = 0;
  private readonly positions = new Map<string, number>();

  positionOf(id: string): number {
    const known = this.positions.get(id);
    if (known !== undefined) return known;
    this.positions.set(id, this.ids.length);
    this.bytes += /^[\w -]*$/.test(id) ? id.length + 3 : 6 * id.length + 3;
    return this.ids.push(id) - 1;
  }
}

const typePositions = new Map(eventTypes.map((type, position) => [type, position]));

/** An index that grows with its log, and can be used at any point. */
export class IndexBuilder implements LogIndex {
  readonly outline = {
    events: 0,
    endByte: 0,
    endTime: 0,
    finished: false,
    blockSeqs: [] as number[],
    blockBytes: [] as number[],
    blockTimes: [] as number[],
    snapshotSeqs: [] as number[],
  };
  private readonly state = initialState();
  private readonly dictionaries = { shuttles: new Dictionary(), passengers: new Dictionary() };
  private readonly columns: Record<keyof IndexColumns, GrowingColumn> = {
    types: new GrowingColumn(),
    shuttles: new GrowingColumn(),
    mentionStarts: new GrowingColumn(),
    mentions: new GrowingColumn(),
  };
  private readonly snapshots = { bytes: 0, latestBytes: 0, latestAtByte: 0 };

  constructor(
    private readonly file: string,
    private readonly store: SnapshotStore,
  ) {}

  /** The lines up to `checked` are known to be sound. */
  addLines({ lines, firstLine, endByte }: LineBatch, checked = 0): void {
    const events = lines.map((line, offset) =>
      firstLine + offset <= checked ? parseChecked(line) : eventOnLine(line, this.file, firstLine + offset),
    );
    this.add(events, endByte);
  }

  /** Takes the next events, whose lines end at `endByte`. */
  private add(events: readonly RunEvent[], endByte: number): void {
    const { outline } = this;
    const first = events[0];
    if (first === undefined) return;
    if (outline.endByte - (outline.blockBytes.at(-1) ?? -Infinity) >= BLOCK_BYTES) {
      outline.blockSeqs.push(first.seq);
      outline.blockBytes.push(outline.endByte);
      outline.blockTimes.push(Math.max(outline.endTime, first.time));
    }
    for (const event of events) this.note(event);
    outline.events = this.state.seq;
    outline.finished = this.state.finished;
    outline.endByte = endByte;
    this.takeSnapshotIfRoom();
  }

  column(name: keyof IndexColumns): Uint32Array {
    return this.columns[name].values;
  }

  ids(of: 'shuttles' | 'passengers'): readonly string[] {
    return this.dictionaries[of].ids;
  }

  snapshot(position: number): Uint8Array {
    return this.store.get(position);
  }

  private note(event: RunEvent): void {
    const { columns, dictionaries } = this;
    applyLogged(this.state, event, this.file);
    if (event.time > this.outline.endTime) this.outline.endTime = event.time;
    const shuttle = shuttleIn(event);
    columns.types.push(typePositions.get(event.type) ?? 0);
    columns.shuttles.push(shuttle === undefined ? 0 : dictionaries.shuttles.positionOf(shuttle) + 1);
    columns.mentionStarts.push(columns.mentions.length);
    const ids = passengersIn(event);
    for (let at = 0; at < ids.length; at++) {
      if (ids.indexOf(ids[at]!) === at) columns.mentions.push(dictionaries.passengers.positionOf(ids[at]!));
    }
  }

  /** What the index takes in a file without its snapshots, at most. */
  private get tableBytes(): number {
    const { events, blockSeqs } = this.outline;
    const { shuttles, passengers } = this.dictionaries;
    const perEvent = 1 + (shuttles.ids.length < 0xffff ? 2 : 4) + 4;
    const outline = OUTLINE_BYTES.fixed + blockSeqs.length * OUTLINE_BYTES.block;
    return events * perEvent + this.columns.mentions.length * 4 + shuttles.bytes + passengers.bytes + outline;
  }

  private takeSnapshotIfRoom(): void {
    const { snapshots, outline, store } = this;
    if (outline.endByte - snapshots.latestAtByte < LEAST_BYTES_BETWEEN_SNAPSHOTS) return;
    const room = outline.endByte * store.share - this.tableBytes - snapshots.bytes;
    // The state may have grown since the last one, and packing it in vain is slow.
    if (room < snapshots.latestBytes * 1.25) return;
    const snapshot = snapshotOf(this.state);
    snapshots.latestBytes = snapshot.length;
    if (room < snapshot.length) return;
    store.put(snapshot);
    outline.snapshotSeqs.push(this.state.seq);
    snapshots.bytes += snapshot.length;
    snapshots.latestAtByte = outline.endByte;
  }
}
