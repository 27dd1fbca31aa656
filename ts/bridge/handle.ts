import { inspect } from 'node:util';
import { native } from '../native.js';
import { Mode, RequestFlag, SharedLane, Trait } from '../protocol/index.js';
import { SLOT, type Slot, slotOf } from '../tape/slot.js';
import { isPathError } from '../values/errors.js';
import { PythonError } from './errors.js';
import { Holder, holderOf } from './holder.js';
import { callRuntime, callRuntimeAsync, invoke, runtimePath } from './invoke.js';
import { AsyncSteps, isStep, iterateAsync, Pass, Steps } from './iteration.js';
import { hasPendingJobs, type Scheduling } from './jobs.js';
import { CONTENT, contentOf, descriptorOf, jsonOf, ownKeysOf, wasJustListed } from './reflection.js';
import { NO_ARGUMENTS, NO_PATH, NOTHING } from './request.js';
import { FUNCTION_TARGET, INSPECT, OBJECT_TARGET, refuseChanges } from './stand-in.js';
import { constructDerived, isSubclass, newPrototype, outermostLevel, pythonClassOf } from './subclass.js';

/** JavaScript turns a handle that is used as a key into text, and then at once asks for the property of that name. */
let textOfHandle: string | undefined;

function isTextOfHandle(name: string): boolean {
  if (textOfHandle === undefined) return false;
  const text = textOfHandle;
  textOfHandle = undefined;
  return name === text;
}

/** A Python object. Users see only `proxy`, whose traps are the methods of this class. */
export class Handle extends Holder implements ProxyHandler<object> {
  readonly proxy: object = new Proxy(this.traits & Trait.Callable ? FUNCTION_TARGET : OBJECT_TARGET, this);

  constructor(traits: number, mode: Holder['mode']) {
    super(traits, mode);
    // V8 looks a trap up afresh on every use, and finds an own property soonest.
    this.apply = new.target.prototype.apply;
    this.get = new.target.prototype.get;
  }

  /** Frees the object now, unless that could mean waiting for an asynchronous call to let go of the GIL. */
  dispose(): void {
    this.release();
    if (!hasPendingJobs()) native().releaseQueued();
  }

  awaited({ signal, lane = 0 }: Scheduling): Promise<unknown> {
    const scheduling = { signal, lane: Math.max(lane, SharedLane.Bridge) };
    return callRuntimeAsync('awaiting.result_of', [this.proxy], Mode.Convert, scheduling);
  }

  override keyHash(): string | undefined {
    if (this.isReleased) return undefined;
    return (callRuntime('reflection.hash_of', [this.proxy]) as string | null) ?? undefined;
  }

  override equalsKey(other: Slot): boolean {
    if (!(other instanceof Holder) || this.keyHash() === undefined || other.keyHash() === undefined) return false;
    return callRuntime('reflection.are_equal', [this.proxy, other.proxy]) as boolean;
  }

  apply(_target: object, _receiver: unknown, args: unknown[]): unknown {
    textOfHandle = undefined;
    return invoke(this, NO_PATH, args, RequestFlag.Call, this.mode);
  }

  construct(_target: object, args: unknown[], newTarget: object): object {
    if (newTarget !== this.proxy && isSubclass(newTarget, this)) return constructDerived(newTarget, args);
    const result = invoke(this, NO_PATH, args, RequestFlag.Call, this.mode);
    if (Object(result) === result) return result as object;
    // `new` cannot give a primitive.
    return callRuntime('identity', [result], Mode.Keep) as object;
  }

  get(target: object, name: string | symbol, receiver: unknown = this.proxy): unknown {
    if (receiver !== this.proxy && isSubclass(receiver, this)) return this.ofSubclass(target, name, receiver);
    if (typeof name === 'symbol') return this.special(name);
    if (wasJustListed(this, name)) return this.through('members.listed_item', name);
    // Every `await` asks for it, and must neither wait for the GIL nor call a method that happens to have this name.
    if (name === 'then') return this.thenFor({});
    if (isTextOfHandle(name) && this.traits & Trait.Subscriptable)
      return this.through('members.by_text_of_handle', name);
    const value = invoke(this, [name], NO_ARGUMENTS, RequestFlag.MayBeMissing, this.mode);
    if (value === NOTHING) return this.fallback(name);
    return name === 'throw' && this.traits & Trait.Generator ? this.throwEither(value) : value;
  }

  set(target: object, name: string | symbol, value: unknown, receiver: unknown = this.proxy): boolean {
    if (typeof name === 'symbol') return false;
    if (receiver !== this.proxy && isSubclass(receiver, this)) {
      return (pythonClassOf(receiver) as Handle).set(target, name, value);
    }
    if (!(this.traits & Trait.Subscriptable)) {
      const path = [name];
      invoke(this, path, [value], RequestFlag.Set, Mode.Convert, path);
      return true;
    }
    const args = [this.proxy, name, value, isTextOfHandle(name)];
    callRuntime('members.set_member', args, Mode.Convert, ['object', 'name', name]);
    return true;
  }

  has(_target: object, name: string | symbol): boolean {
    if (typeof name === 'symbol') return this.claims(name);
    if (name === 'then' && this.isThenable) return true;
    if (isStep(name) && this.traits & (Trait.Iterator | Trait.AsyncIterator)) return true;
    return callRuntime('members.has_member', [this.proxy, name]) as boolean;
  }

  deleteProperty(_target: object, name: string | symbol): boolean {
    if (typeof name === 'string') callRuntime('members.delete_member', [this.proxy, name, isTextOfHandle(name)]);
    return true;
  }

  ownKeys(): (string | symbol)[] {
    return this.isReleased ? [] : ownKeysOf(this);
  }

  getOwnPropertyDescriptor(_target: object, name: string | symbol): PropertyDescriptor | undefined {
    return this.isReleased ? undefined : descriptorOf(this, name);
  }

  /** The `then` that makes JavaScript wait for an awaitable. */
  thenFor(scheduling: Scheduling): unknown {
    if (!this.isThenable) return undefined;
    if (this.rarely.skipsThen) {
      this.rarely.skipsThen = false;
      return undefined;
    }
    return this.waiting(scheduling);
  }

  // Each of the methods below makes closures. They are apart from the traps, which then allocate nothing for them.

  private waiting(scheduling: Scheduling): unknown {
    return (resolve: (value: unknown) => unknown, reject: () => unknown) =>
      this.awaited(scheduling).then((result) => {
        // A future that is the result of a future goes to the caller as it is.
        const inner = holderOf(result);
        if (inner?.isThenable) inner.rarely.skipsThen = true;
        return resolve ? resolve(result) : result;
      }, reject);
  }

  private through(helper: string, name: string): unknown {
    return invoke(undefined, runtimePath(helper), [this.proxy, name], RequestFlag.Call, this.mode);
  }

  /** A static member that a JavaScript subclass inherits. */
  private ofSubclass(target: object, name: string | symbol, subclass: object): unknown {
    if (name === 'then') return undefined;
    const twin = pythonClassOf(subclass) as Handle;
    // Only `super.name` gets this far for a name that a JavaScript class has.
    for (let level = subclass; typeof name === 'string' && level !== this.proxy; level = Object.getPrototypeOf(level)) {
      if (Object.hasOwn(level, name))
        return callRuntime('subclasses.inherited', [outermostLevel(subclass), twin.proxy, name]);
    }
    return twin.get(target, name);
  }

  /** Given a Python exception it is Python's `throw`, and given anything else JavaScript's. */
  private throwEither(own: unknown): unknown {
    return (...args: unknown[]) =>
      holderOf(args[0])
        ? Reflect.apply(own as () => unknown, undefined, args)
        : new Steps(this, this.mode).throw(args[0]);
  }

  /** What JavaScript expects of such an object, where Python has no attribute or item of that name. */
  private fallback(name: string): unknown {
    const { traits, proxy } = this;
    if (name === 'toString') return () => callRuntime('text', [proxy]);
    if (name === 'toJSON') return () => jsonOf(this);
    if (name === 'length' && traits & Trait.Sized) return callRuntime('length', [proxy]);
    if (name === 'prototype' && traits & Trait.Class) return newPrototype();
    if (isStep(name) && traits & (Trait.Iterator | Trait.AsyncIterator)) {
      this.rarely.steps ??= traits & Trait.Iterator ? new Steps(this, this.mode) : new AsyncSteps(this, {});
      return (value: unknown) => (this.rarely.steps as Steps)[name](value);
    }
    const isInherited = name === 'call' || name === 'apply' || name === 'bind';
    return isInherited && traits & Trait.Callable ? Function.prototype[name] : undefined;
  }

  private special(name: symbol): unknown {
    return name === SLOT ? this : this.claims(name) ? this.protocol(name) : undefined;
  }

  private claims(name: symbol): boolean {
    switch (name) {
      case Symbol.iterator:
        return (this.traits & (Trait.Iterable | Trait.Iterator)) !== 0;
      // `for await` takes plain iterables too, and steps them off the event loop.
      case Symbol.asyncIterator:
        return (this.traits & (Trait.Iterable | Trait.AsyncIterable | Trait.AsyncIterator)) !== 0;
      // Libraries tell a function by its tag.
      case Symbol.toStringTag:
        return !(this.traits & Trait.Callable) && !this.isReleased;
      case SLOT:
      case CONTENT:
      case INSPECT:
      case inspect.custom:
      case Symbol.toPrimitive:
      case Symbol.hasInstance:
      case Symbol.dispose:
        return true;
      default:
        return false;
    }
  }

  private protocol(name: symbol): unknown {
    switch (name) {
      case Symbol.iterator:
        return () => new Pass(this);
      case Symbol.asyncIterator:
        return () => iterateAsync(this.proxy, this.mode, {});
      case Symbol.toPrimitive:
        return (hint: string) => this.primitive(hint);
      case Symbol.toStringTag:
        return callRuntime('reflection.tag', [this.proxy]);
      case Symbol.hasInstance:
        return (value: unknown) => this.hasInstance(value instanceof PythonError ? value.exception : value);
      case Symbol.dispose:
        return () => this.dispose();
      case CONTENT:
        return contentOf(this);
      case INSPECT:
        return this.isReleased ? '[released Python object]' : callRuntime('represent', [this.proxy]);
      default:
        return () => this.protocol(INSPECT);
    }
  }

  private primitive(hint: string): unknown {
    if (hint === 'string') {
      textOfHandle = callRuntime('text', [this.proxy]) as string;
      return textOfHandle;
    }
    const [value, warning] = callRuntime('operators.primitive', [this.proxy, hint]) as [unknown, string | null];
    if (warning) process.emitWarning(warning, { code: 'PMC_OPERATOR' });
    return value;
  }

  private hasInstance(value: unknown): boolean {
    try {
      return value !== undefined && (callRuntime('operators.is_instance', [value, this.proxy]) as boolean);
    } catch (error) {
      // What cannot cross is no Python object.
      if (isPathError(error) && !slotOf(value) && !this.isReleased) return false;
      throw error;
    }
  }
}

Object.assign(Handle.prototype, refuseChanges);

export function handleOf(value: unknown): Handle | undefined {
  const slot = slotOf(value);
  return slot instanceof Handle ? slot : undefined;
}
