// What Object.keys, JSON.stringify, the REPL and deep comparisons see of a handle.

import { Mode } from '../protocol/index.js';
import { forJson } from '../values/json.js';
import { type Holder, holderOf } from './holder.js';
import { callRuntime } from './invoke.js';

/** Where a handle's keys do not tell two objects apart, this property does, so that no test passes by accident. */
export const CONTENT = Symbol('Python content');

/** What python.toJS gives. Undefined if that is only the handle again. */
function converted({ proxy }: Holder): { value: unknown } | undefined {
  const value = callRuntime('identity', [proxy], Mode.Eager);
  const holder = holderOf(value);
  holder?.release();
  return holder ? undefined : { value };
}

export function jsonOf(holder: Holder): unknown {
  const plain = converted(holder);
  if (!plain) return callRuntime('text', [holder.proxy]);
  const value = forJson(plain.value) as { toJSON?(): unknown } | null;
  return typeof value?.toJSON === 'function' ? value.toJSON() : value;
}

export function contentOf(holder: Holder): unknown {
  return callRuntime(converted(holder) ? 'reflection.content' : 'reflection.state', [holder.proxy], Mode.Eager);
}

export function ownKeysOf({ proxy }: Holder): (string | symbol)[] {
  const [names, needsContent] = callRuntime('reflection.own_names', [proxy]) as [string[], boolean];
  return needsContent ? [...names, CONTENT] : names;
}

/** Spreading an object asks for each key's descriptor, and at once for its value. That is the item, even of `keys`. */
let listed: [slot: number, name: string] | undefined;

export function wasJustListed(holder: Holder, name: string): boolean {
  if (listed === undefined) return false;
  const [slot, key] = listed;
  listed = undefined;
  return key === name && slot === holder.id;
}

/** An accessor, so that listing an object's names runs none of its properties. */
export function descriptorOf(holder: Holder, name: string | symbol): PropertyDescriptor | undefined {
  const { proxy } = holder;
  if (typeof name === 'symbol' && !(name === CONTENT && callRuntime('reflection.needs_content', [proxy])))
    return undefined;
  const kind = typeof name === 'symbol' ? 'field' : callRuntime('reflection.kind_of_name', [proxy, name]);
  listed = kind === 'key' ? [holder.id, name as string] : undefined;
  if (kind === null) return undefined;
  return {
    get: () => Reflect.get(proxy, name),
    set: (value) => void Reflect.set(proxy, name, value),
    enumerable: kind !== 'attribute',
    configurable: true,
  };
}
