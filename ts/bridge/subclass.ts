// `class A extends PyClass`. Python gets a real subclass, whose methods call those of A, and A's instances are handles.
// python/pmc/_bridge/subclasses.py is the other half.

import { Mode, RequestFlag, Trait } from '../protocol/index.js';
import { Keywords } from '../tape/keywords.js';
import { hasPrivateFields } from '../tape/named.js';
import { failure } from '../values/errors.js';
import { setOwn } from '../values/objects.js';
import { type AnyFunction, isAsyncFunction } from '../values/wrappers.js';
import { isConstructor } from './functions.js';
import { type Holder, holderOf } from './holder.js';
import { callRuntime, invoke, runtimePath } from './invoke.js';
import { methodSignature, type Parameter, type Parameters, parametersOf } from './parameters.js';

type Class = (new (...args: unknown[]) => object) & { prototype: object };
type Member = [kind: string, first: unknown, second: unknown];

/** What Python's class keeps of the JavaScript one. */
export class ClassSource {
  constructor(readonly prototype: object) {}
}

/** Lets Python hold a handle itself, and not the object behind it. */
class Kept {
  constructor(readonly handle: object) {}
}

/** JavaScript's protocols, by the names that Python has for them. */
const SPECIAL_NAMES = new Map<string | symbol, string>([
  ['toString', '__str__'],
  [Symbol.iterator, '__iter__'],
  [Symbol.asyncIterator, '__aiter__'],
]);

/** The stand-ins for `PyClass.prototype`, each with the class that extends it, once that is in use. */
const pythonPrototypes = new WeakMap<object, Holder | undefined>();
const pythonClasses = new WeakMap<object, Holder>();

export function isPythonPrototype(candidate: object): boolean {
  return pythonPrototypes.has(candidate);
}

/** Whether it is a JavaScript class that extends this handle, directly or not. */
export function isSubclass(candidate: unknown, base: Holder): candidate is Class {
  const isClass = typeof candidate === 'function' && (base.traits & Trait.Class) !== 0;
  return isClass && Object.prototype.isPrototypeOf.call(base.proxy, candidate as object);
}

/** `PyClass.prototype`, where `super.name` looks. Each `extends` gets its own, to know whose `super` it is. */
export function newPrototype(): object {
  const isInstance = (receiver: unknown): boolean => ((holderOf(receiver)?.traits ?? 0) & Trait.Derived) !== 0;
  const level = (): unknown => pythonPrototypes.get(prototype)?.proxy;
  const prototype: object = new Proxy(
    {},
    {
      get(target, name, receiver) {
        if (typeof name === 'symbol' || !isInstance(receiver)) return Reflect.get(target, name, receiver);
        const args = [level(), receiver, name === 'toString' ? '__str__' : name];
        return callRuntime('subclasses.inherited', args);
      },
      set(target, name, value, receiver) {
        if (typeof name === 'symbol' || !isInstance(receiver)) return Reflect.set(target, name, value, receiver);
        callRuntime('subclasses.set_inherited', [level(), receiver, name, value], Mode.Convert, [
          'base',
          'object',
          'name',
          name,
        ]);
        return true;
      },
    },
  );
  pythonPrototypes.set(prototype, undefined);
  return prototype;
}

/** Python's arguments, as a function with these parameters takes them. */
function bind(parameters: Parameters | null, args: unknown[], keywords: Iterable<[string, unknown]>): unknown[] {
  const { positional = [], keywords: pattern } = parameters ?? {};
  const bound = [...args];
  let rest: Record<string, unknown> | undefined;
  for (const [name, value] of keywords) {
    const index = positional.findIndex(([own]) => own === name || `${own}_` === name);
    if (index >= 0 && index < args.length) throw failure(`expected ${name} once, found it by position and by name`);
    if (index >= 0) {
      bound[index] = value;
    } else {
      rest ??= {};
      setOwn(rest, name, value);
    }
  }
  if (pattern)
    bound[Math.max(positional.length, args.length)] = rest ?? (args.length > positional.length ? undefined : {});
  // With `...args`, they stay keywords for `super(...args)`.
  else if (rest) bound.push(parameters?.hasRest === false ? rest : new Keywords(rest));
  return bound;
}

function caller(method: AnyFunction, owner?: object): AnyFunction {
  return (self: object, args: unknown[], keywords: Record<string, unknown>) =>
    Reflect.apply(method, owner ?? self, bind(parametersOf(method), args, Object.entries(keywords)));
}

function memberFor({ value, get, set }: PropertyDescriptor, staticOf?: Class): Member {
  if (get || set)
    return staticOf ? ['value', get?.call(staticOf), null] : ['property', get && caller(get), set && caller(set)];
  const isMethod = typeof value === 'function' && !holderOf(value) && !isConstructor(value);
  if (!isMethod) return ['value', value, null];
  const kind = `${isAsyncFunction(value) ? 'async ' : ''}${staticOf ? 'static' : 'method'}`;
  return [kind, caller(value, staticOf), methodSignature(parametersOf(value) as Parameters)];
}

function membersOf(subclass: Class): Map<string, Member> {
  const members = new Map<string, Member>();
  const describe = (owner: object, name: string | symbol): PropertyDescriptor =>
    Object.getOwnPropertyDescriptor(owner, name) as PropertyDescriptor;
  for (const name of Object.getOwnPropertyNames(subclass)) {
    const descriptor = describe(subclass, name);
    // A static field is enumerable, even one called `name`.
    const isBuiltIn = name === 'prototype' || (!descriptor.enumerable && (name === 'name' || name === 'length'));
    if (!isBuiltIn) members.set(name, memberFor(descriptor, subclass));
  }
  for (const key of Reflect.ownKeys(subclass.prototype)) {
    const name = SPECIAL_NAMES.get(key) ?? key;
    if (typeof name !== 'string' || name === 'constructor') continue;
    const descriptor = describe(subclass.prototype, key);
    members.set(
      name,
      memberFor(typeof key === 'symbol' ? { value: key === Symbol.iterator ? iterate : iterateAsync } : descriptor),
    );
  }
  return members;
}

// Python gets a generator, since the class's own iterator may be a plain object or the instance itself.
function* iterate(this: Iterable<unknown>): unknown {
  yield* this;
}

async function* iterateAsync(this: AsyncIterable<unknown>): unknown {
  yield* this;
}

/** An instance that Python is making, from the call of its `__init__` to the end of JavaScript's constructor. */
interface Construction {
  readonly subclass: Class;
  readonly self: object;
  /** By position and by name: each argument as it arrived, and a handle of the very object that Python passed. */
  readonly received: Map<number | string, [value: unknown, original: unknown]>;
  hasCalledSuper: boolean;
}

const constructions: Construction[] = [];

/** A constructor stores or passes on an argument. Python's own object goes, so that `1.0` stays a float. */
export function originalFor(self: object, place: number | string, value: unknown): unknown {
  const received = constructions.findLast((each) => each.self === self)?.received.get(place);
  return received && Object.is(received[0], value) ? received[1] : undefined;
}

/** Those of the nearest constructor that does more than pass its arguments on. Null if only Python's does. */
function constructorParameters(subclass: Class): Parameters | null {
  const own = parametersOf(subclass as unknown as AnyFunction);
  if (own && (own.positional.length > 0 || own.keywords || !own.hasRest)) return own;
  const parent = Object.getPrototypeOf(subclass);
  return Object.hasOwn(parent, 'prototype') ? constructorParameters(parent) : null;
}

function constructorCaller(subclass: Class): AnyFunction {
  return (self: object, args: unknown[], keywords: [string, unknown][], originals: unknown[]) => {
    const parameters = constructorParameters(subclass);
    const received: Construction['received'] = new Map();
    args.forEach((value, index) => {
      received.set(index, [value, originals[index]]);
      received.set(parameters?.positional[index]?.[0] ?? index, [value, originals[index]]);
    });
    keywords.forEach(([name, value], index) => void received.set(name, [value, originals[args.length + index]]));
    constructions.push({ subclass, self, received, hasCalledSuper: false });
    try {
      if (new subclass(...bind(parameters, args, keywords)) !== self) {
        throw failure(
          `expected the constructor of ${subclass.name} to call super() before it makes another ${subclass.name}`,
        );
      }
    } finally {
      constructions.pop();
    }
  };
}

/** Made on first use, by when the class has its static fields. */
export function pythonClassOf(subclass: object): Holder {
  let made = pythonClasses.get(subclass);
  if (made) return made;
  const source = subclass as Class;
  const parameters = constructorParameters(source);
  const signature: Parameter[] | null = parameters && methodSignature(parameters);
  const name = Object.getOwnPropertyDescriptor(source, 'name');
  const className = (!name?.enumerable && typeof name?.value === 'string' && name.value) || 'Subclass';
  const args = [
    className,
    Object.getPrototypeOf(source),
    new ClassSource(source.prototype),
    constructorCaller(source),
    signature,
    membersOf(source),
  ];
  made = holderOf(
    callRuntime('subclasses.derive', args, Mode.Convert, [
      'name',
      'base',
      'class',
      'constructor',
      'parameters',
      className,
    ]),
  ) as Holder;
  pythonClasses.set(subclass, made);
  const above = Object.getPrototypeOf(source.prototype);
  if (isPythonPrototype(above)) pythonPrototypes.set(above, made);
  return made;
}

/** Python's twin of the class that directly extends a Python one, on the way up from this. */
export function outermostLevel(subclass: object): object {
  const isOutermost = isPythonPrototype(Object.getPrototypeOf((subclass as Class).prototype));
  return isOutermost ? pythonClassOf(subclass).proxy : outermostLevel(Object.getPrototypeOf(subclass));
}

function withOriginals(self: object, args: unknown[]): unknown[] {
  return args.map((value, index) => {
    if (!(value instanceof Keywords) || value.mapping) return originalFor(self, index, value) ?? value;
    const entries = Object.entries(value.values).map(([name, each]) => [name, originalFor(self, name, each) ?? each]);
    return new Keywords(Object.fromEntries(entries));
  });
}

/** `super(...args)`. Returns the handle that is `this` from then on. */
export function constructDerived(subclass: Class, args: unknown[]): object {
  const call = (helper: string, all: unknown[]): unknown =>
    invoke(
      undefined,
      runtimePath(`subclasses.${helper}`),
      [outermostLevel(subclass), ...all],
      RequestFlag.Call,
      Mode.Convert,
    );
  const begun = constructions.at(-1);
  let self: object;
  if (begun?.subclass === subclass && !begun.hasCalledSuper) {
    begun.hasCalledSuper = true;
    self = begun.self;
    call('initialize', [self, ...withOriginals(self, args)]);
  } else {
    self = call('instantiate', [pythonClassOf(subclass).proxy, ...args]) as object;
  }
  if (keepsPrivateState(subclass)) callRuntime('subclasses.keep_alive', [self, new Kept(self)]);
  return self;
}

const privacy = new WeakMap<object, boolean>();

function keepsPrivateState(subclass: Class): boolean {
  if (!privacy.has(subclass)) privacy.set(subclass, hasPrivateFields(subclass));
  return privacy.get(subclass) as boolean;
}
