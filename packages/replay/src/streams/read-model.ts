import type { LoggedEvent } from '@shuttles/core';
import { Observable, takeWhile, type OperatorFunction } from 'rxjs';

/**
 * A question about a run, as a fold over its events. It does no I/O, and keeps nothing outside its state.
 * The state belongs to one subscription, so `evolve` may give a new one or change the one it is given.
 */
export interface ReadModel<State, Output, Input = LoggedEvent> {
  readonly initial: () => State;
  /** Takes in one event, and emits the answers that it completes. */
  readonly evolve: (state: State, input: Input, emit: (output: Output) => void) => State;
  /** Emits what can be said only at the end. */
  readonly finish?: ((state: State, emit: (output: Output) => void) => void) | undefined;
}

/**
 * Runs a read model as an operator from batches to batches; `mergeAll()` takes them apart.
 * It answers before the source goes on, so nothing queues up. What was emitted before an error is still given.
 */
export function fold<State, Output, Input = LoggedEvent>(
  model: ReadModel<State, Output, Input>,
): OperatorFunction<readonly Input[], Output[]> {
  return (batches) =>
    new Observable((subscriber) => {
      let state = model.initial();

      function answer(work: (emit: (output: Output) => void) => void): void {
        const outputs: Output[] = [];
        let failure: { error: unknown } | undefined;
        try {
          work((output) => void outputs.push(output));
        } catch (error) {
          failure = { error };
        }
        if (outputs.length > 0) subscriber.next(outputs);
        if (failure) subscriber.error(failure.error);
      }

      // A source that emits while it is being subscribed to can be stopped in no other way.
      return batches.pipe(takeWhile(() => !subscriber.closed)).subscribe({
        next: (batch) =>
          answer((emit) => {
            for (const input of batch) state = model.evolve(state, input, emit);
          }),
        error: (error: unknown) => subscriber.error(error),
        complete: () => {
          if (!subscriber.closed) answer((emit) => model.finish?.(state, emit));
          subscriber.complete();
        },
      });
    });
}

export interface BackPressure {
  /** Awaited after each batch, before the next is read: a slow consumer holds the reading back with it. */
  readonly ready?: (() => PromiseLike<unknown> | undefined) | undefined;
}

/** A source for read models. Each subscriber reads afresh, and reading stops when it leaves. */
export const streamOf = <Batch>(
  read: (signal: AbortSignal) => AsyncIterable<Batch> | Iterable<Batch>,
  { ready }: BackPressure = {},
): Observable<Batch> =>
  new Observable((subscriber) => {
    const leaving = new AbortController();
    const push = async (): Promise<void> => {
      for await (const batch of read(leaving.signal)) {
        subscriber.next(batch);
        if (subscriber.closed) return;
        await ready?.();
      }
    };
    push().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
    return () => leaving.abort();
  });
