import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { EventType, LoggedEvent } from '@shuttles/core';
import type { LineBatch } from '@shuttles/log';
import { eventOnLine } from '@shuttles/log/internal';
import { startThread } from '@shuttles/log/internal/node';
import type { Run } from '@shuttles/replay';
import { printable } from '../../terminal/output.js';
import { eventLine } from '../../terminal/state-report.js';

/** Enough to keep the thread busy while this one does a batch itself. */
const MOST_WITH_THREAD = 6;
const MOST_WAITING = 32;

export interface TextOptions {
  readonly json?: boolean | undefined;
  readonly types?: readonly EventType[] | undefined;
}

export interface TextJob extends TextOptions {
  readonly file: string;
  readonly port: MessagePort;
}

/** A line for each event. */
export function eventsText(events: readonly LoggedEvent[], run: Run, { json, types }: TextOptions): string {
  let text = '';
  for (const event of events) {
    if (types === undefined || types.includes(event.type))
      text += `${json ? JSON.stringify(event) : eventLine(event, run)}\n`;
  }
  return json ? text : printable(text);
}

/** Undefined where a line is damaged. */
export function linesText(
  { lines, firstLine }: Omit<LineBatch, 'endByte'>,
  run: Run,
  options: TextOptions,
): string | undefined {
  try {
    return eventsText(
      lines.map((line, at) => eventOnLine(line, run.file, firstLine + at)),
      run,
      options,
    );
  } catch {
    return undefined;
  }
}

interface QueuedBatch {
  readonly batch: LineBatch;
  text?: string | undefined;
  pending: boolean;
}

/**
 * The text of a whole log, in order. One line needs nothing of another, so a second thread takes what batches it can.
 * Any that it fails at or leaves are done here, which also gives the error of a damaged line in its place.
 */
export async function* textOnTwoCores(run: Run, options: TextOptions): AsyncGenerator<string> {
  const { port1: port, port2 } = new MessageChannel();
  const job: TextJob = { ...options, file: run.file, port: port2 };
  const thread = startThread(new URL('./replay-thread.js', import.meta.url), job, [port2]);
  const slots: QueuedBatch[] = [];
  const sent: QueuedBatch[] = [];
  let ready = false;

  /** The thread's first message says that it is ready, and each later one answers the oldest batch. */
  function collect(): void {
    for (let answer; (answer = receiveMessageOnPort(port)); ready = true) {
      if (ready) Object.assign(sent.shift() ?? {}, { text: answer.message, pending: false });
    }
  }

  function* release(most: number): Generator<string> {
    while (slots[0] !== undefined && (!slots[0].pending || slots.length > most)) {
      const { batch, text } = slots.shift()!;
      const whole = text ?? linesText(batch, run, options);
      if (whole !== undefined) yield whole;
      else {
        // What lies before the damaged line is given, and nothing after it.
        slots.length = 0;
        for (const [at, line] of batch.lines.entries()) {
          yield eventsText([eventOnLine(line, run.file, batch.firstLine + at)], run, options);
        }
      }
    }
  }

  try {
    for await (const batch of run.lines()) {
      collect();
      const slot: QueuedBatch = { batch, pending: ready && sent.length < MOST_WITH_THREAD };
      slots.push(slot);
      if (slot.pending) {
        sent.push(slot);
        port.postMessage([batch.lines.join('\n'), batch.firstLine]);
      } else slot.text = linesText(batch, run, options);
      yield* release(MOST_WAITING);
    }
  } catch (error) {
    yield* release(0);
    throw error;
  } finally {
    void thread?.terminate();
    port.close();
  }
  yield* release(0);
}
