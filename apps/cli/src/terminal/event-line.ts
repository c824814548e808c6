import { formatClock, type RunEvent } from '@shuttles/core';
import { describeEvent, type Run } from '@shuttles/replay';
import { oneLine } from './output.js';

const TYPE_WIDTH = 'DestinationInserted'.length;

export const eventLine = (event: RunEvent, run: Run): string =>
  `${String(event.seq).padStart(7)}  ${formatClock(event.time)}  ${event.type.padEnd(TYPE_WIDTH)}  ${oneLine(describeEvent(event, run))}`;
