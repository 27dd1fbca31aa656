// Proxies for the modules and objects in workers.

import { failure } from '../values/errors.js';
import { type Calls, Kept, type Manner, notOnDask, type Place, REMOTE } from './calls.js';

const dropped = new FinalizationRegistry<() => void>((free) => free());

/**
 * Frees it once `holder` is collected, as after an abort, since nobody is left to abort a clean-up that hangs.
 * Apart from the callers, so that the closure holds none of their variables.
 */
export function freeWith(holder: object, calls: Calls, kept: Kept): void {
  dropped.register(holder, () => void calls.free(kept, true).catch(() => {}));
}

async function* itemsOfResult(this: Promise<unknown>): AsyncGenerator<unknown> {
  yield* (await this) as Iterable<unknown>;
}

/** For `for await (const item of module.items())`, as with python.async. */
function iterable(result: Promise<unknown> & Partial<AsyncIterable<unknown>>): Promise<unknown> {
  result[Symbol.asyncIterator] = itemsOfResult;
  return result;
}

export function remote(calls: Calls, place: Place, manner: Manner): object {
  const { target, owner } = place;
  const isRoot = target.path.length === 0;
  const call = (args?: unknown[]): Promise<unknown> => calls.call(place, args, manner);
  let members: Map<string, object> | undefined;
  const member = (name: string): object => {
    members ??= new Map();
    let found = members.get(name);
    if (!found) {
      found = remote(calls, { ...place, target: { ...target, path: [...target.path, name] } } as Place, manner);
      members.set(name, found);
    }
    return found;
  };
  return new Proxy(function remote() {}.bind(null), {
    apply: (_, _receiver, args) => iterable(call(args)),
    construct: (_, args) => call(args),
    get: (_, name) => {
      if (name === 'then') {
        return isRoot ? undefined : (resolve: () => void, reject: () => void) => call().then(resolve, reject);
      }
      if (typeof name === 'string') return member(name);
      if (name === REMOTE) return { calls, place };
      return name === Symbol.asyncDispose && owner && isRoot ? () => calls.free(owner) : undefined;
    },
    set: (_, name) => {
      throw failure(`expected a call of a function that sets ${String(name)} in the worker, found an assignment`);
    },
  });
}

export async function create(
  calls: Calls,
  place: Place,
  args: readonly unknown[],
  signal?: AbortSignal,
): Promise<object> {
  if (calls.plan.isGateway) throw notOnDask('create', 'Keep the object in a module, and make it in init');
  const owner = new Kept('object');
  try {
    await calls.call(place, args, { signal, opens: owner });
  } catch (error) {
    calls.free(owner, signal?.aborted).catch(() => {});
    throw error;
  }
  const lease = {};
  freeWith(lease, calls, owner);
  return remote(calls, { target: { resident: owner.id, path: [] }, owner, lease }, {});
}
