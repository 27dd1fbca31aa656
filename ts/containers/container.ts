import { inspect, types } from 'node:util';
import { type Format, type Serialized, type StoredData, serialize, withSource } from '../formats/codec.js';
import { native } from '../native.js';
import { ContainerFlag, Origin } from '../protocol/index.js';
import { closePort, openPort } from '../tape/port.js';
import { adopters, SLOT, Slot, slotOf } from '../tape/slot.js';
import { checkFor } from '../types/conform.js';
import type { Infer, TypeSpec } from '../types/infer.js';
import { printType, typeOf } from '../types/model.js';
import { checkedDType, type DType } from '../values/dtype.js';
import { checkedInteger } from '../values/elements.js';
import { failure, mismatch } from '../values/errors.js';
import { CONTAINER_CLONING } from './cloning.js';
import { endLease, leases, transfers } from './leases.js';
import { operate, releasing } from './operations.js';
import { Parts } from './parts.js';
import type { DeepReadonly, View } from './static-types.js';
import { cast, holds, withWidths } from './typed.js';
import { viewOf } from './views.js';

/** What `share` returns. It can go through `postMessage` and `workerData`. */
export interface SharedContainer {
  readonly pmcContainer: SharedArrayBuffer;
}

/** What `transfer` returns. It can go through `postMessage` and `workerData`, and be received once. */
export interface TransferredContainer extends SharedContainer {
  readonly isTransfer: true;
}

export interface VectorOptions {
  /** In memory that the workers of a process pool map. It crosses to them with no copy, and their writes show. */
  shared?: boolean | undefined;
}

function isShared(options: VectorOptions): boolean {
  if (typeof options !== 'object' || options === null) throw mismatch('options such as { shared: true }', options);
  const { shared = false, ...others } = options;
  const [stray] = Object.keys(others);
  if (stray) throw failure(`expected the option shared, found ${stray}`);
  if (typeof shared !== 'boolean') throw mismatch('true or false for shared', shared);
  return shared;
}

function replyOf(call: (port: number) => ArrayBuffer | undefined): PMC {
  const port = openPort();
  try {
    return port.receive(call(port.id)).read() as PMC;
  } finally {
    closePort(port);
  }
}

function checkedContainer(value: unknown): PMCC {
  if (!(value instanceof PMCC)) throw mismatch('a PMC or a PMCC', value);
  return value;
}

/** A holder of a container that Python and C++ can hold too. Nothing can be changed through it, at any depth. */
export class PMCC {
  readonly #slot: Slot;
  /** @internal */
  readonly cloning = CONTAINER_CLONING;

  /** Empty, or a further holder of `source`. */
  constructor(source?: PMCC) {
    if (source instanceof Slot) {
      this.#slot = source;
      return;
    }
    const flags = this instanceof PMC ? 0 : ContainerFlag.Const;
    const another = (of: object): object => operate('holder', of, flags);
    const holder =
      source === undefined
        ? releasing([operate('make', null)], ([empty]) => another(empty))
        : another(checkedContainer(source));
    this.#slot = slotOf(holder) as Slot;
  }

  /** @internal */
  get [SLOT](): Slot {
    return this.#slot;
  }

  /** Such as `'int32'`, `'float32[]'`, `'list'`, `'empty'` or a registered name. */
  get type(): string {
    return operate('type', this);
  }

  get isEmpty(): boolean {
    return this.type === 'empty';
  }

  get isInterned(): boolean {
    return operate('isInterned', this);
  }

  /** The holders in every language and thread. A dropped one counts until it is collected. */
  get useCount(): number {
    return operate('useCount', this);
  }

  /** Nothing else holds it, not even an array or a view inside it. */
  get unique(): boolean {
    return this.useCount === 1 && !operate('hasViews', this);
  }

  is(type: TypeSpec): boolean {
    return holds(this, typeOf(type));
  }

  /** The value, or a live view of a collection, a vector or a type with fields. Throws for another type. */
  as<const S extends TypeSpec>(type: S): DeepReadonly<View<S>> {
    const declared = typeOf(type);
    if (!holds(this, declared)) {
      throw failure(`expected a container of ${printType(declared)}, found one of ${this.type}`);
    }
    const view = viewOf(this, new Parts(declared));
    return (declared.kind === 'ndarray' ? checkFor(declared)(view) : view) as DeepReadonly<View<S>>;
  }

  /** Casts between numbers, vectors and lists. Throws on overflow or a lost part. */
  safeAs<const S extends TypeSpec>(type: S): DeepReadonly<Infer<S>> {
    return cast(this, typeOf(type)) as DeepReadonly<Infer<S>>;
  }

  /** The plain value. Arrays stay shared, and all else is a copy. */
  // biome-ignore lint/suspicious/noExplicitAny: a container may hold anything
  value<T = any>(): T {
    return operate('value', this) as T;
  }

  /** By type and content. NaN equals NaN, 0 differs from -0, and the order of a set or dict does not count. */
  eq(other: PMCC): boolean {
    return operate('eq', this, checkedContainer(other));
  }

  /** Whether both hold the one container. */
  same(other: PMCC): boolean {
    return operate('same', this, checkedContainer(other));
  }

  /** Equal for containers that are `eq`, within one process. */
  hash(): number {
    return operate('hash', this);
  }

  /** The one immutable container with this value, for as long as anyone holds it. */
  intern(): PMCC {
    return operate('intern', this) as PMCC;
  }

  asConst(): PMCC {
    const holder = operate('holder', this, ContainerFlag.Const) as PMCC;
    if (leases.has(this)) leases.set(holder, []);
    return holder;
  }

  /** For `PMC.receive` in another worker thread. Nothing is copied. */
  share(): SharedContainer {
    return { pmcContainer: native().shareContainer(this.#slot.id, false) };
  }

  /** Gives up this holder, as `using` would, to the one thread that calls `PMC.receive` with the result. */
  transfer(): TransferredContainer {
    const pmcContainer = native().shareContainer(this.#slot.id, true);
    this[Symbol.dispose]();
    transfers.last = performance.now();
    return { pmcContainer, isTransfer: true };
  }

  /** As TEXT. */
  toString(): string {
    return operate('text', this);
  }

  toJSON(): unknown {
    return this.value();
  }

  [Symbol.dispose](): void {
    endLease(this);
    this.#slot.release();
  }

  [inspect.custom](): string {
    return `${this.constructor.name}(${this.#slot.isReleased ? 'released' : this})`;
  }
}

/** A holder through which the value can be changed, for every holder in every language. */
export class PMC extends PMCC {
  /** Empty, or a further holder of `source`. */
  constructor(source?: PMC) {
    super(source);
  }

  /** A new container with a copy of the value. Without a type, 42 is `'int'`. */
  static make(value: unknown, type: TypeSpec = 'any'): PMC {
    return operate('make', withWidths(typeOf(type), value)) as PMC;
  }

  /** Zeros, in one block aligned to 64 bytes. */
  static vector(dtype: DType, length: number, options: VectorOptions = {}): PMC {
    const count = checkedInteger(length) as number;
    if (!isShared(options)) return operate('vector', dtype, count) as PMC;
    return replyOf((port) => native().sharedVector(port, checkedDType(dtype), Number(count)));
  }

  /** Keeps exact widths and the interned state. */
  static serialize<F extends Format = 'BINARY'>(container: PMCC, format?: F): Serialized<F> {
    return serialize(checkedContainer(container), format);
  }

  /** At run time a PMCC, if the container was interned. */
  static deserialize(data: StoredData, format?: Format): PMC {
    return withSource(data, format, (port, source, index) =>
      port.receive(native().decodeContainer(port.id, source, index, {})).read(),
    ) as PMC;
  }

  /**
   * The container that another thread shared or transferred. At run time a PMCC, if that was one. Take a transferred
   * one with `using`, which also ends the arrays and views that it handed out, as for a member of a pool.
   */
  static receive(sent: SharedContainer | TransferredContainer): PMC {
    if (!types.isAnyArrayBuffer(sent?.pmcContainer)) throw mismatch('what share() or transfer() returned', sent);
    const holder = replyOf((port) => native().receiveContainer(port, sent.pmcContainer));
    if ('isTransfer' in sent) leases.set(holder, []);
    return holder;
  }

  override as<const S extends TypeSpec>(type: S): View<S>;
  override as<const S extends TypeSpec>(type: S): DeepReadonly<View<S>>;
  override as(type: TypeSpec): unknown {
    return super.as(type);
  }

  override safeAs<const S extends TypeSpec>(type: S): Infer<S>;
  override safeAs<const S extends TypeSpec>(type: S): DeepReadonly<Infer<S>>;
  override safeAs(type: TypeSpec): unknown {
    return super.safeAs(type);
  }

  /** Replaces the value with a copy of another, for every holder. */
  set(value: unknown, type: TypeSpec = 'any'): void {
    operate('assign', this, withWidths(typeOf(type), value));
  }
}

export const PMC_M = PMC.make;

adopters[Origin.Container] = ({ port }, attachment, flags: number) => {
  const slot = new Slot();
  slot.adopt(port, attachment);
  return new (flags & ContainerFlag.Const ? PMCC : PMC)(slot as never);
};
