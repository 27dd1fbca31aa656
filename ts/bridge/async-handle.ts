import { Mode, RequestFlag, SharedLane, Trait } from '../protocol/index.js';
import { SLOT } from '../tape/slot.js';
import { type Handle, handleOf } from './handle.js';
import { invoke } from './invoke.js';
import { AsyncSteps, isStep, iterateAsync } from './iteration.js';
import { type Scheduling, submit } from './jobs.js';
import { NO_ARGUMENTS, NOTHING } from './request.js';
import { checkedSignal } from './signals.js';
import { FUNCTION_TARGET, INSPECT, refuseChanges } from './stand-in.js';

export interface AsyncOptions {
  /** Rejects the calls at once, and stops them where Python allows. */
  signal?: AbortSignal | undefined;
  /**
   * Runs the calls one at a time, in order, on one thread, and so too the calls of the handles that they return.
   * `true` is one such thread; each name is another.
   */
  ordered?: boolean | string | undefined;
}

const CALL = RequestFlag.Call | RequestFlag.AwaitsResult;
const MOST_ATTRIBUTES = 256;
const GENERATORS = Trait.Generator | Trait.AsyncGenerator;
const ASYNC = Symbol('pmc.async');
const lanes = new Map<true | string, number>();

function laneFor(ordered: boolean | string): number {
  if (ordered === false) return 0;
  if (!lanes.has(ordered)) lanes.set(ordered, SharedLane.Bridge + 1 + lanes.size);
  return lanes.get(ordered) as number;
}

export function schedulingFor({ signal, ordered, ...unknown }: AsyncOptions = {}, base: Scheduling = {}): Scheduling {
  const [stray] = Object.keys(unknown);
  if (stray) throw new TypeError(`expected the options signal and ordered, found ${stray}`);
  return {
    signal: checkedSignal(signal) ?? base.signal,
    lane: ordered === undefined ? (base.lane ?? 0) : laneFor(ordered),
  };
}

/**
 * A path of attributes from a Python object. Python follows it only when it is called or awaited, on another thread,
 * so that fetching a method never waits for the GIL.
 */
export class AsyncHandle implements ProxyHandler<object> {
  readonly proxy: object = new Proxy(FUNCTION_TARGET, this);
  /** The same name gives the same function, so that a listener can be removed again. */
  private attributes: Map<string, object> | undefined;
  private steps: AsyncSteps | undefined;

  constructor(
    readonly root: Handle,
    readonly path: readonly string[],
    readonly scheduling: Scheduling,
  ) {}

  apply(_target: object, _receiver: unknown, args: unknown[]): Promise<unknown> {
    const result = submit(this.root, this.path, args, CALL, this.root.mode, this.scheduling);
    // For `for await (const item of handle.generate())`.
    (result as Promise<unknown> & AsyncIterable<unknown>)[Symbol.asyncIterator] = () => this.iterate(result);
    return result;
  }

  construct(target: object, args: unknown[]): object {
    return this.apply(target, undefined, args);
  }

  get(_target: object, name: string | symbol): unknown {
    if (typeof name === 'symbol') return this.special(name);
    if (this.path.length === 0 && this.root.traits & GENERATORS && isStep(name)) return this.step(name);
    if (name !== 'then') return this.attribute(name);
    if (this.path.length === 0) return this.root.thenFor(this.scheduling);
    return (resolve: () => void, reject: () => void) => this.read().then(resolve, reject);
  }

  set(target: object, name: string | symbol, value: unknown): boolean {
    return this.resolved().set(target, name, value);
  }

  has(target: object, name: string | symbol): boolean {
    return this.resolved().has(target, name);
  }

  private attribute(name: string): object {
    let found = this.attributes?.get(name);
    if (found) return found;
    found = new AsyncHandle(this.root, [...this.path, name], this.scheduling).proxy;
    this.attributes ??= new Map();
    if (this.attributes.size < MOST_ATTRIBUTES) this.attributes.set(name, found);
    return found;
  }

  /** As on a plain handle, `throw` with a Python exception is Python's own. */
  private step(name: keyof AsyncSteps): unknown {
    this.steps ??= new AsyncSteps(this.root, this.scheduling);
    const isPythons = name === 'throw' && this.root.traits & Trait.Generator;
    return (...args: unknown[]) =>
      isPythons && handleOf(args[0])
        ? Reflect.apply(this.attribute(name) as () => unknown, undefined, args)
        : this.steps?.[name](args[0]);
  }

  deleteProperty(target: object, name: string | symbol): boolean {
    return this.resolved().deleteProperty(target, name);
  }

  ownKeys(): (string | symbol)[] {
    return this.resolved().ownKeys();
  }

  getOwnPropertyDescriptor(target: object, name: string | symbol): PropertyDescriptor | undefined {
    return this.resolved().getOwnPropertyDescriptor(target, name);
  }

  private async read(): Promise<unknown> {
    const value = await submit(
      this.root,
      this.path,
      NO_ARGUMENTS,
      RequestFlag.MayBeMissing,
      this.root.mode,
      this.scheduling,
    );
    return value === NOTHING ? undefined : value;
  }

  private async *iterate(source: unknown): AsyncGenerator<unknown> {
    const iterable = await source;
    if (handleOf(iterable)) yield* iterateAsync(iterable, this.root.mode, this.scheduling);
    else yield* iterable as Iterable<unknown>;
  }

  /** The object at the end of the path. If there is a path, this waits for the GIL. */
  private resolved(): Handle {
    if (this.path.length === 0) return this.root;
    return handleOf(invoke(this.root, this.path, NO_ARGUMENTS, 0, Mode.Keep)) as Handle;
  }

  private special(name: symbol): unknown {
    switch (name) {
      case ASYNC:
        return this;
      case SLOT:
        return this.resolved();
      case Symbol.asyncIterator:
        return () => this.iterate(this.proxy);
      case Symbol.dispose:
        return this.path.length === 0 ? () => this.root.release() : undefined;
      case INSPECT:
        return `[async Python ${this.path.length > 0 ? `attribute ${this.path.join('.')}` : 'object'}]`;
      case Symbol.toPrimitive:
      case Symbol.hasInstance:
        return (argument: unknown) => (this.resolved().get(FUNCTION_TARGET, name) as (_: unknown) => unknown)(argument);
      default:
        return undefined;
    }
  }
}

Object.assign(AsyncHandle.prototype, refuseChanges);

/** The same one each time, unless it has a signal. */
export function asyncView(root: Handle, scheduling: Scheduling): object {
  if (scheduling.signal) return new AsyncHandle(root, [], scheduling).proxy;
  root.rarely.asyncViews ??= new Map();
  const { asyncViews } = root.rarely;
  const lane = scheduling.lane ?? 0;
  if (!asyncViews.has(lane)) asyncViews.set(lane, new AsyncHandle(root, [], scheduling).proxy);
  return asyncViews.get(lane) as object;
}

export function asyncHandleOf(value: unknown): AsyncHandle | undefined {
  const found = typeof value === 'function' ? (value as { [ASYNC]?: unknown })[ASYNC] : undefined;
  return found instanceof AsyncHandle ? found : undefined;
}
