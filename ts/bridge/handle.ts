import { inspect } from 'node:util';
import { native } from '../native.js';
import { Mode, RequestFlag } from '../protocol/index.js';
import { SLOT, Slot, slotOf } from '../tape/slot.js';
import { callRuntime, invoke } from './invoke.js';
import { iterate, iterateAsync } from './iteration.js';
import { hasPendingJobs } from './jobs.js';
import { NO_ARGUMENTS, NOTHING } from './request.js';
import { FUNCTION_TARGET, INSPECT, OBJECT_TARGET, refuseChanges } from './stand-in.js';

const NO_PATH: readonly string[] = [];

/** Without it, JSON.stringify would give `{}` for any handle. */
function jsonOf({ proxy }: Handle): unknown {
  const value = callRuntime('identity', [proxy], Mode.Eager) as { toJSON?(): unknown } | null;
  if (handleOf(value)) return callRuntime('text', [proxy]);
  return typeof value?.toJSON === 'function' ? value.toJSON() : value;
}

/** What JavaScript libraries expect of any object or function, where Python has no attribute of that name. */
function fallback(handle: Handle, name: string, isCallable: boolean): unknown {
  if (name === 'toString') return () => callRuntime('text', [handle.proxy]);
  if (name === 'toJSON') return () => jsonOf(handle);
  return isCallable && (name === 'call' || name === 'apply' || name === 'bind') ? Function.prototype[name] : undefined;
}

/** A Python object. Users see only `proxy`, whose traps are the methods of this class. */
export class Handle extends Slot implements ProxyHandler<object> {
  readonly proxy: object;

  constructor(
    isCallable: boolean,
    /** How its attributes and results convert. */
    readonly mode: Mode.Convert | Mode.Ref,
  ) {
    super();
    this.proxy = new Proxy(isCallable ? FUNCTION_TARGET : OBJECT_TARGET, this);
  }

  /** Frees the object now, unless that could mean waiting for an asynchronous call to let go of the GIL. */
  dispose(): void {
    this.release();
    if (!hasPendingJobs()) native().releaseQueued();
  }

  apply(_target: object, _receiver: unknown, args: unknown[]): unknown {
    return invoke(this, NO_PATH, args, RequestFlag.Call, this.mode);
  }

  construct(_target: object, args: unknown[]): object {
    const result = invoke(this, NO_PATH, args, RequestFlag.Call, this.mode);
    if (Object(result) === result) return result as object;
    // `new` cannot give a primitive.
    return callRuntime('identity', [result], Mode.Keep) as object;
  }

  get(target: object, name: string | symbol): unknown {
    if (typeof name === 'symbol') return this.special(name);
    // Every `await` asks for it, and must neither wait for the GIL nor call a method that happens to have this name.
    if (name === 'then') return undefined;
    const value = invoke(this, [name], NO_ARGUMENTS, RequestFlag.MayBeMissing, this.mode);
    return value === NOTHING ? fallback(this, name, target === FUNCTION_TARGET) : value;
  }

  set(_target: object, name: string | symbol, value: unknown): boolean {
    if (typeof name === 'symbol') return false;
    callRuntime('set_attribute', [this.proxy, name, value], Mode.Convert, ['object', 'name', name]);
    return true;
  }

  has(_target: object, name: string | symbol): boolean {
    if (typeof name === 'symbol') return this.special(name) !== undefined;
    return callRuntime('has_attribute', [this.proxy, name]) as boolean;
  }

  deleteProperty(target: object, name: string | symbol): boolean {
    if (typeof name === 'string' && this.has(target, name)) callRuntime('delete_attribute', [this.proxy, name]);
    return true;
  }

  private special(name: symbol): unknown {
    return name === SLOT ? this : this.protocol(name);
  }

  // Apart from `special`, which then allocates nothing for these closures.
  private protocol(name: symbol): unknown {
    switch (name) {
      case Symbol.iterator:
        return () => iterate(this);
      case Symbol.asyncIterator:
        return () => iterateAsync(this.proxy, this.mode, {});
      case Symbol.toPrimitive:
        return (hint: string) =>
          hint === 'string' ? callRuntime('text', [this.proxy]) : callRuntime('primitive', [this.proxy, hint]);
      case Symbol.hasInstance:
        return (value: unknown) => handleOf(value) !== undefined && callRuntime('is_instance', [value, this.proxy]);
      case Symbol.dispose:
        return () => this.dispose();
      case INSPECT:
        return this.isReleased ? '[released Python object]' : callRuntime('represent', [this.proxy]);
      case inspect.custom:
        return () => this.protocol(INSPECT);
      default:
        return undefined;
    }
  }
}

Object.assign(Handle.prototype, refuseChanges);

export function handleOf(value: unknown): Handle | undefined {
  const slot = slotOf(value);
  return slot instanceof Handle ? slot : undefined;
}
