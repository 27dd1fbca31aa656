import { checkedSignal } from '../bridge/signals.js';
import { mismatch } from '../values/errors.js';

export interface Progress {
  done: number;
  /** Unknown for an iterable with no length, until it ends. */
  total: number | undefined;
}

export interface MapOptions {
  signal?: AbortSignal | undefined;
  /** Called after each result. */
  onProgress?: ((progress: Progress) => void) | undefined;
  /** The most items taken and not yet handed back. By default twice the pool's size, or 64 on Dask. */
  concurrency?: number | undefined;
}

export interface Result<R> {
  /** Of the item. */
  index: number;
  value: R;
}

type Event = Result<unknown> | { failure: unknown; index?: number } | { step: IteratorResult<unknown> };

/** `whileQueued` drops the call only if it has not begun. */
type CallWith = (item: unknown, whileQueued: AbortSignal) => Promise<unknown>;

function withIndex(error: unknown, index: number | undefined): unknown {
  if (index === undefined || Object(error) !== error) return error;
  Reflect.defineProperty(error as object, 'index', {
    value: index,
    enumerable: true,
    writable: true,
    configurable: true,
  });
  return error;
}

function iteratorOf(items: unknown): Iterator<unknown> | AsyncIterator<unknown> {
  const source = items as Partial<Iterable<unknown> & AsyncIterable<unknown>> | undefined;
  const iterator = source?.[Symbol.asyncIterator]?.() ?? source?.[Symbol.iterator]?.();
  if (!iterator) throw mismatch('an iterable or async iterable of items', items);
  return iterator;
}

/** Results as they come. After a failure or a `break`, calls that have begun run to their end, to spare their workers. */
export async function* stream(
  call: CallWith,
  usualConcurrency: number,
  items: Iterable<unknown> | AsyncIterable<unknown>,
  { signal, onProgress, concurrency }: MapOptions,
): AsyncGenerator<Result<unknown>> {
  const limit = concurrency ?? usualConcurrency;
  if (!(limit >= 1)) throw mismatch('a concurrency of at least 1', limit, RangeError);
  checkedSignal(signal)?.throwIfAborted();
  const iterator = iteratorOf(items);
  const counted = items as { length?: unknown; size?: unknown };
  let total = [counted.length, counted.size].find((count) => typeof count === 'number');

  // Results and the next item are awaited together, so that a slow source holds no result back.
  const events: Event[] = [];
  let wake = (): void => {};
  const post = (event: Event): void => {
    events.push(event);
    wake();
  };
  const fail = (failure: unknown): void => post({ failure });
  const onAbort = (): void => fail(signal?.reason);
  signal?.addEventListener('abort', onAbort);
  const left = new AbortController();
  let [taken, done, pulling, ended] = [0, 0, false, false];
  try {
    while (!ended || done < taken) {
      if (!ended && !pulling && taken - done < limit) {
        pulling = true;
        Promise.resolve(iterator.next()).then((step) => post({ step }), fail);
      }
      if (events.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      const event = events.shift() as Event;
      signal?.throwIfAborted();
      if ('failure' in event) throw withIndex(event.failure, event.index);
      if ('step' in event) {
        pulling = false;
        ended = event.step.done === true;
        if (ended) total = taken;
        else postOutcome(call(event.step.value, left.signal), post, taken++);
      } else {
        done++;
        onProgress?.({ done, total });
        yield event;
      }
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    left.abort();
    // A source in the middle of a step may never finish it.
    const closing = ended ? undefined : Promise.resolve(iterator.return?.()).catch(() => {});
    if (!pulling) await closing;
  }
}

function postOutcome(call: Promise<unknown>, post: (event: Event) => void, index: number): void {
  call.then(
    (value) => post({ index, value }),
    (failure) => post({ index, failure }),
  );
}
