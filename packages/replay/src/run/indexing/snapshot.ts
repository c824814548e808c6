import type { RunState } from '@shuttles/core';
import type { Packr } from 'msgpackr';
// @ts-expect-error This build has no types of its own. The usual one tries eval, which the viewer's page forbids.
import msgpackr from 'msgpackr/index-no-eval';

// MessagePack with shared record shapes takes a quarter of the room of JSON, so snapshots can lie
// four times closer together. The settings stay JSON, which keeps every key that a user may have chosen.

const codec = (): Packr => new msgpackr.Packr({ useRecords: true, mapsAsObjects: false });

/** The copy lets go of the packer's much larger buffer. */
export const snapshotOf = (state: RunState): Uint8Array =>
  new Uint8Array(codec().pack({ ...state, settings: JSON.stringify(state.settings) }));

export function stateFromSnapshot(bytes: Uint8Array): RunState {
  const packed = codec().unpack(bytes) as Omit<RunState, 'settings'> & { settings: string };
  return { ...packed, settings: JSON.parse(packed.settings) as RunState['settings'] };
}
