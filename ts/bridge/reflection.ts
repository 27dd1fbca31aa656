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
  const ask = (helper: string): unknown => callRuntime(`reflection.${helper}`, [holder.proxy], Mode.Eager);
  return ask('fingerprint') ?? ask(converted(holder) ? 'content' : 'state');
}

export function ownKeysOf({ proxy }: Holder): (string | symbol)[] {
  const [names, needsContent] = callRuntime('reflection.own_names', [proxy]) as [string[], boolean];
  return needsContent ? [...names, CONTENT] : names;
}

/** An accessor, so that listing an object's names runs none of its properties. */
export function descriptorOf({ proxy }: Holder, name: string | symbol): PropertyDescriptor | undefined {
  if (typeof name === 'symbol' && name !== CONTENT) return undefined;
  const enumerable =
    name === CONTENT
      ? !callRuntime('reflection.keys_tell_all', [proxy]) || null
      : callRuntime('reflection.is_enumerable', [proxy, name]);
  if (enumerable === null) return undefined;
  return {
    get: () => Reflect.get(proxy, name),
    set: (value) => void Reflect.set(proxy, name, value),
    enumerable: enumerable as boolean,
    configurable: true,
  };
}
