import type { RunEvent } from '@shuttles/core';
import { Breach, mismatch } from './fault.js';

const outOfOrder = (problem: string): Breach => new Breach('sequence', problem);

function streamFor(event: RunEvent): string {
  if ('shuttle' in event) return `shuttle:${event.shuttle}`;
  return 'passenger' in event ? `passenger:${event.passenger}` : 'run';
}

/** Steps count up from 1 with no gaps, each has one time, and time never runs back. */
export function checkOrder(event: RunEvent, previous: RunEvent | undefined): void {
  const { step, time } = event;
  const stream = streamFor(event);
  if (event.stream !== stream) throw mismatch('sequence', 'the stream', event.stream, stream);
  if (previous === undefined) {
    if (step !== 1) throw outOfOrder(`a run begins with step 1, not ${step}`);
    return;
  }
  if (previous.type === 'RunFinished') throw outOfOrder('the run has already finished');
  if (time < previous.time) throw outOfOrder(`time runs back from ${previous.time} s to ${time} s`);
  if (step === previous.step + 1) return;
  if (step !== previous.step) throw outOfOrder(`step ${step} follows step ${previous.step}`);
  if (time !== previous.time) throw outOfOrder(`step ${step} began at ${previous.time} s, and goes on at ${time} s`);
}
