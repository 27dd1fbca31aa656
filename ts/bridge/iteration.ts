import { Mode, RequestFlag } from '../protocol/index.js';
import { type Slot, slotOf } from '../tape/slot.js';
import type { Holder } from './holder.js';
import { callRuntime, callRuntimeAsync, invoke } from './invoke.js';
import { type Scheduling, submit } from './jobs.js';
import { NO_ARGUMENTS, NOTHING } from './request.js';

const STEP = RequestFlag.Call | RequestFlag.MayEnd;

export function* iterate(iterable: Holder): Generator<unknown> {
  const iterator = callRuntime('iterate', [iterable.proxy], Mode.Keep);
  const slot = slotOf(iterator) as Holder;
  let ended = false;
  try {
    while (!ended) {
      const item = invoke(slot, ['__next__'], NO_ARGUMENTS, STEP, iterable.mode);
      ended = item === NOTHING;
      if (!ended) yield item;
    }
  } finally {
    try {
      if (!ended) callRuntime('stop_iterating', [iterator]);
    } finally {
      slot.dispose();
    }
  }
}

/** Python takes a step only when the loop asks for one. */
export async function* iterateAsync(iterable: unknown, mode: Mode, scheduling: Scheduling): AsyncGenerator<unknown> {
  const cursor = slotOf(
    await callRuntimeAsync('open_cursor', [iterable, !scheduling.lane], Mode.Keep, scheduling),
  ) as Slot;
  let ended = false;
  try {
    while (!ended) {
      const item = await submit(cursor, ['step'], NO_ARGUMENTS, STEP, mode, scheduling);
      ended = item === NOTHING;
      if (!ended) yield item;
    }
  } finally {
    const lane = scheduling.lane ?? 0;
    const closing = ended
      ? undefined
      : submit(cursor, ['close'], NO_ARGUMENTS, RequestFlag.Call, Mode.Convert, { lane });
    cursor.release();
    // An abort rejects at once, though the step that it interrupted may take a while to end.
    if (scheduling.signal?.aborted) closing?.catch(() => {});
    else await closing;
  }
}
