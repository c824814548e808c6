import type { RunEvent, ShuttleId } from '@shuttles/core';

/** Follows the run, and knows how long each shuttle's own stream must be. */
export class ShuttleVersions {
  private readonly versions = new Map<ShuttleId, number>();
  private deciding: { shuttle: ShuttleId; step: number } | null = null;

  of(shuttle: ShuttleId): number {
    return this.versions.get(shuttle) ?? 0;
  }

  /** Returns the shuttle whose stream holds the event: the one it names, or the one whose decision it follows. */
  count(event: RunEvent): ShuttleId | null {
    if ('shuttle' in event) this.deciding = { shuttle: event.shuttle, step: event.step };
    if (this.deciding?.step !== event.step) return null;
    const { shuttle } = this.deciding;
    this.versions.set(shuttle, this.of(shuttle) + 1);
    return shuttle;
  }
}
