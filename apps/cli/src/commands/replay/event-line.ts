import { formatClock, type RunEvent } from '@shuttles/core';
import { describeEvent, type Run } from '@shuttles/replay';

const TYPE_WIDTH = 'DestinationInserted'.length;

/** An id may hold a line break, and must not pass for another event by it. */
export const oneLine = (text: string): string => (text.includes('\n') ? text.replaceAll('\n', '\\n') : text);

export const eventLine = (event: RunEvent, run: Run): string =>
  `${String(event.seq).padStart(7)}  ${formatClock(event.time)}  ${event.type.padEnd(TYPE_WIDTH)}  ${oneLine(describeEvent(event, run))}`;
