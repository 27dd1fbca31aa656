import { Mode } from '../protocol/index.js';
import { lentIfPlain } from '../tape/references.js';
import type { Uninferred } from '../types/infer.js';
import { describe } from '../values/errors.js';
import type { NDArray } from '../values/index.js';
import { AsyncHandle, type AsyncOptions, asyncHandleOf, asyncView, schedulingFor } from './async-handle.js';
import { withManager } from './context.js';
import { handleOf } from './handle.js';
import { configure, ensureStarted, type PythonConfig } from './interpreter.js';
import { callRuntime, callRuntimeAsync } from './invoke.js';
import { release, type Stats, type StatsOptions, stats, type ViewOptions, view } from './memory.js';
import { type Output, setOutput } from './output.js';
import type { Labels } from './request.js';
import { moduleFile } from './target.js';
import type { Async, PyHandle, Refer } from './types.js';

type Variables = Readonly<Record<string, unknown>>;

function run<T>(name: string, args: readonly unknown[], labels: Labels, mode = Mode.Convert): T {
  ensureStarted();
  return callRuntime(name, args, mode, labels) as T;
}

function runSource<T>(name: string, source: string, variables: Variables): T {
  if (typeof source !== 'string') throw new TypeError(`expected Python source as a string, found ${describe(source)}`);
  return run(name, [source, { ...variables }], ['source', 'vars']);
}

function importCall(nameOrPath: string | URL): [helper: string, args: unknown[]] {
  const file = moduleFile(nameOrPath);
  return file === undefined ? ['import_name', [nameOrPath]] : ['import_file', [file]];
}

/** What comes out of a `python.ref` handle is one too. */
function modeOf(value: unknown): Mode {
  return handleOf(value)?.mode ?? Mode.Convert;
}

function toAsync(handle: unknown, options?: AsyncOptions): unknown {
  const existing = asyncHandleOf(handle);
  const root = existing?.root ?? handleOf(handle);
  if (!root) throw new TypeError(`expected a handle of a Python object, found ${describe(handle)}`);
  const scheduling = schedulingFor(options, existing?.scheduling);
  return existing?.path.length ? new AsyncHandle(root, existing.path, scheduling).proxy : asyncView(root, scheduling);
}

/** The embedded Python. It starts on first use. */
export const python = {
  /** Chooses the interpreter, before first use, and adds folders to `sys.path`. */
  configure(config: PythonConfig): void {
    configure(config);
  },

  /** A module, by dotted name, `.py` path or file URL. A relative path starts at the working directory. */
  import<T = PyHandle>(nameOrPath: string | URL): Uninferred<T> {
    return run(...importCall(nameOrPath), ['name']);
  },

  /** Imports off the event loop, and gives the module as `python.async` would. The signal covers only the import. */
  async importAsync<T = PyHandle>(nameOrPath: string | URL, options?: AsyncOptions): Promise<Async<T>> {
    ensureStarted();
    const module = await callRuntimeAsync(...importCall(nameOrPath), Mode.Convert, schedulingFor(options));
    return toAsync(module) as Async<T>;
  },

  /** Runs a module's source again, in the same module object. `deep` first does so for the local modules it imports. */
  reload<T>(module: T, { deep = false, ...unknown }: { deep?: boolean } = {}): T {
    const [stray] = Object.keys(unknown);
    if (stray) throw new TypeError(`expected the option deep, found ${stray}`);
    run('reload', [module, deep], ['module', 'deep']);
    return module;
  },

  /** Sends Python's output to functions of text, or to Writables. A stream left out goes to the process's own. */
  setOutput(output: Output = {}): void {
    setOutput(output);
  },

  /** The value of an expression. `vars` are bound as variables, never spliced into the source. */
  eval<T = PyHandle>(expression: string, vars: Variables = {}): Uninferred<T> {
    return runSource('evaluate', expression, vars);
  },

  /** Runs source as a new module, and returns the module. */
  exec<T = PyHandle>(source: string, vars: Variables = {}): Uninferred<T> {
    return runSource('execute', source, vars);
  },

  /** A handle whose attributes and results stay handles, apart from None, bool, int, float and str. */
  ref: ((value: unknown) => run('identity', [value], ['value'], Mode.Keep)) as Refer,

  /** Converts a handle, also taking any Mapping, Sequence, Set, dataclass or buffer, at any depth. */
  toJS<T = PyHandle>(handle: unknown): Uninferred<T> {
    return (handleOf(handle) ? run('identity', [handle], ['handle'], Mode.Eager) : handle) as T;
  },

  /** An array over the object's own memory, with its strides. Never copies. */
  view(handle: unknown, options?: ViewOptions): NDArray {
    ensureStarted();
    return view(handle, options);
  },

  /** `getattr`, which never reads an item. Throws if the attribute is missing. */
  getAttr<T = PyHandle>(object: unknown, name: string): Uninferred<T> {
    return run('get_attribute', [object, name], ['object', 'name'], modeOf(object));
  },

  /** `setattr`, which never sets an item. */
  setAttr(object: unknown, name: string, value: unknown): void {
    run('set_attribute', [object, name, value], ['object', 'name', 'value']);
  },

  /** For passing an Array, Map, Set or object by reference, so that Python's writes show in it. */
  lend(value: object): PyHandle {
    if (Object(value) !== value) throw new TypeError(`expected an object to lend, found ${describe(value)}`);
    return lentIfPlain(value);
  },

  /** For `class A extends python.bases(B, C)`, where Python would write `class A(B, C)`. */
  bases(...classes: unknown[]): PyHandle {
    return run(
      'subclasses.combine',
      classes,
      classes.map((_, index) => `args[${index}]`),
    );
  },

  /** `container[key]` */
  getItem<T = PyHandle>(container: unknown, key: unknown): Uninferred<T> {
    return run('get_item', [container, key], ['container', 'key'], modeOf(container));
  },

  /** `container[key] = value` */
  setItem(container: unknown, key: unknown, value: unknown): void {
    run('set_item', [container, key, value], ['container', 'key', 'value']);
  },

  len(container: unknown): number {
    return run('length', [container], ['container']);
  },

  /** Python's `with`. Returns a promise if `body` does, or if the manager is asynchronous, an async handle or a promise. */
  with<R>(manager: unknown, body: (value: PyHandle) => R): R {
    ensureStarted();
    return withManager(manager, body) as R;
  },

  /** The same object, whose calls return promises and run off the event loop. */
  async<T>(handle: T, options?: AsyncOptions): Async<T> {
    return toAsync(handle, options) as Async<T>;
  },

  /** Frees a handle or a shared array now. Later use is an error, or an empty array. */
  release(value: unknown): void {
    release(value);
  },

  /** What is alive now. */
  stats(options?: StatsOptions): Stats {
    return stats(options);
  },
};
