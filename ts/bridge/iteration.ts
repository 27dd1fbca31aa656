// Python's iterators and generators, by JavaScript's protocols.

import { Mode, RequestFlag, Trait } from '../protocol/index.js';
import { type Slot, slotOf } from '../tape/slot.js';
import { describeThrown } from './errors.js';
import { type Holder, holderOf } from './holder.js';
import { callRuntime, callRuntimeAsync, invoke, runtimePath } from './invoke.js';
import { type Scheduling, submit } from './jobs.js';
import { Ended, NO_ARGUMENTS, NO_PATH, NOTHING } from './request.js';

const STEP = RequestFlag.Call | RequestFlag.MayEnd;

function resultOf(outcome: unknown): IteratorResult<unknown> {
  if (outcome === NOTHING) return { value: undefined, done: true };
  return outcome instanceof Ended ? { value: outcome.value, done: true } : { value: outcome, done: false };
}

/** `next`, `throw` and `return` of a Python iterator. */
export class Steps {
  constructor(
    protected readonly iterator: Holder,
    private readonly mode: Mode,
  ) {}

  next(sent?: unknown): IteratorResult<unknown> {
    if (sent !== undefined) return this.through('steps.advance', sent);
    return resultOf(invoke(this.iterator, NO_PATH, NO_ARGUMENTS, RequestFlag.Step | RequestFlag.MayEnd, this.mode));
  }

  throw(error?: unknown): IteratorResult<unknown> {
    return this.through('steps.throw_into', describeThrown(error));
  }

  return(value?: unknown): IteratorResult<unknown> {
    callRuntime('steps.stop_iterating', [this.iterator.proxy]);
    return { value, done: true };
  }

  private through(helper: string, argument: unknown): IteratorResult<unknown> {
    const labels = ['iterator', 'args[0]'];
    return resultOf(invoke(undefined, runtimePath(helper), [this.iterator.proxy, argument], STEP, this.mode, labels));
  }
}

/** One pass over an iterable, which lets go of Python's iterator when it ends. */
export class Pass extends Steps {
  private hasEnded = false;

  constructor(iterable: Holder) {
    const source = iterable.traits & Trait.Iterable ? 'iterate' : 'identity';
    super(holderOf(callRuntime(source, [iterable.proxy], Mode.Keep)) as Holder, iterable.mode);
  }

  override next(sent?: unknown): IteratorResult<unknown> {
    return this.hasEnded ? resultOf(NOTHING) : this.take(super.next, sent);
  }

  override throw(error?: unknown): IteratorResult<unknown> {
    if (this.hasEnded) throw error;
    return this.take(super.throw, error);
  }

  override return(value?: unknown): IteratorResult<unknown> {
    return this.hasEnded ? { value, done: true } : this.take(super.return, value);
  }

  private take(step: (argument: unknown) => IteratorResult<unknown>, argument: unknown): IteratorResult<unknown> {
    let result: IteratorResult<unknown> | undefined;
    try {
      result = step.call(this, argument);
      return result;
    } finally {
      this.hasEnded = result?.done ?? true;
      if (this.hasEnded) this.iterator.dispose();
    }
  }
}

// Makes a pass iterable itself, and gives it the helpers of newer engines, such as `take`.
Object.setPrototypeOf(Steps.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));

/** Python takes a step only when the loop asks for one. */
export async function* iterateAsync(iterable: unknown, mode: Mode, scheduling: Scheduling): AsyncGenerator<unknown> {
  const opening = callRuntimeAsync('steps.open_cursor', [iterable, !scheduling.lane], Mode.Keep, scheduling);
  const cursor = slotOf(await opening) as Slot;
  let hasEnded = false;
  try {
    for (let move = 'step', args = NO_ARGUMENTS; ; ) {
      const { done, value } = resultOf(await submit(cursor, [move], args, STEP, mode, scheduling));
      hasEnded = done === true;
      if (done) return value;
      try {
        const sent: unknown = yield value;
        [move, args] = ['step', sent === undefined ? NO_ARGUMENTS : [sent]];
      } catch (error) {
        [move, args] = ['throw', [describeThrown(error)]];
      }
    }
  } finally {
    const lane = scheduling.lane ?? 0;
    const closing = hasEnded
      ? undefined
      : submit(cursor, ['close'], NO_ARGUMENTS, RequestFlag.Call, Mode.Convert, { lane });
    cursor.release();
    // An abort rejects at once, though the step that it interrupted may take a while to end.
    if (scheduling.signal?.aborted) closing?.catch(() => {});
    else await closing;
  }
}

/** `next`, `throw` and `return` of a Python iterator, off the event loop. */
export class AsyncSteps {
  private pass: AsyncGenerator<unknown> | undefined;

  constructor(
    private readonly iterator: Holder,
    private readonly scheduling: Scheduling,
  ) {}

  next(sent?: unknown): Promise<IteratorResult<unknown>> {
    this.pass ??= iterateAsync(this.iterator.proxy, this.iterator.mode, this.scheduling);
    return this.pass.next(sent);
  }

  async throw(error?: unknown): Promise<IteratorResult<unknown>> {
    return this.pass?.throw(error) ?? resultOf(await this.once('throw', [describeThrown(error)]));
  }

  async return(value?: unknown): Promise<IteratorResult<unknown>> {
    if (this.pass) return this.pass.return(value);
    await this.once('close', NO_ARGUMENTS);
    return { value, done: true };
  }

  /** Python may have started the iterator itself. */
  private async once(move: string, args: readonly unknown[]): Promise<unknown> {
    const { iterator, scheduling } = this;
    const cursor = slotOf(await callRuntimeAsync('steps.open_cursor', [iterator.proxy, false], Mode.Keep, scheduling));
    return submit(cursor, [move], args, STEP, iterator.mode, scheduling).finally(() => cursor?.release());
  }
}

export function isStep(name: string): name is keyof Steps {
  return name === 'next' || name === 'throw' || name === 'return';
}
