// Generated from scripts/protocol/lists.mjs: edit that, and run `npm run lint -- --fix`.
// biome-ignore-all format: generated

// Element types, by numpy's names.
export const DTYPES = [
  'bool',
  'int8',
  'int16',
  'int32',
  'int64',
  'uint8',
  'uint16',
  'uint32',
  'uint64',
  'float16',
  'float32',
  'float64',
  'complex64',
  'complex128',
] as const;

export const FORMATS = [
  'BINARY',
  'TEXT',
  'XML',
] as const;

// Chooses the exception class that each language raises.
export enum ErrorKind {
  Type = 0,
  Range = 1,
  Syntax = 2,
}

// Whose object crosses by reference.
export enum Origin {
  Python = 0,
  JavaScript = 1,
  Container = 2,
}

// How deep a value may nest.
export const MAX_DEPTH = 1024;

// How many short strings are remembered.
export const RECENT_SLOTS = 1024;

export enum ContainerFlag {
  Const = 1,
}

// Which view a value has.
export enum Layout {
  None = 0,
  List = 1,
  Tuple = 2,
  Set = 3,
  Dict = 4,
  // The first of those that registered types have
  Record = 5,
}

// What a view asks of its container.
export enum ViewQuestion {
  Part = 0,
  Has = 1,
  Length = 2,
  Layout = 3,
  Holder = 4,
  Keys = 5,
  Values = 6,
  Entries = 7,
}

// How many views of one iteration share a handle, and so keep each other alive.
export const VIEWS_PER_HOLDER = 32;

// ts/containers/operations.ts gives their arguments.
export type ContainerOperation =
  | 'length'
  | 'put'
  | 'type'
  | 'value'
  | 'make'
  | 'vector'
  | 'holder'
  | 'intern'
  | 'cast'
  | 'text'
  | 'eq'
  | 'same'
  | 'hash'
  | 'isInterned'
  | 'useCount'
  | 'hasViews'
  | 'assign'
  | 'entryContainers'
  | 'splice'
  | 'reorder'
  | 'add'
  | 'remove'
  | 'clear';

// What a Python object that JavaScript holds can do.
export enum Trait {
  Callable = 1,
  // Or a method or a class: no registration can turn it into a value
  Function = 2,
  Class = 4,
  // It becomes a promise
  Coroutine = 8,
  Awaitable = 16,
  // It may be awaited any number of times
  Future = 32,
  Iterable = 64,
  Iterator = 128,
  Generator = 256,
  AsyncIterable = 512,
  AsyncIterator = 1024,
  AsyncGenerator = 2048,
  Sized = 4096,
  Subscriptable = 8192,
  // Its class was written in JavaScript
  Derived = 16384,
}

// What a JavaScript object that Python holds can do.
export enum HeldTrait {
  Callable = 1,
  AsyncFunction = 2,
  // A function that was read from an object, and is called on that object
  Bound = 4,
  // Python has set attributes such as `__name__` on an earlier proxy of it
  Marked = 8,
  Thenable = 16,
  Promise = 32,
  Error = 64,
  Iterable = 128,
  Iterator = 256,
  Generator = 512,
  AsyncIterable = 1024,
  AsyncIterator = 2048,
  AsyncGenerator = 4096,
  Sized = 8192,
  Array = 16384,
  Map = 32768,
  Set = 65536,
  // A plain object
  Record = 131072,
  // One of the last four and no subclass, so it stands for a list, dict or set
  Plain = 262144,
  Disposable = 524288,
  AsyncDisposable = 1048576,
}

// What Python asks of a JavaScript object. ts/bridge/operations.ts carries them out.
export enum Operation {
  Call = 0,
  Construct = 1,
  IsInstance = 2,
  Parameters = 3,
  Unbind = 4,
  Get = 5,
  Set = 6,
  Delete = 7,
  Names = 8,
  Text = 9,
  Inspect = 10,
  Copy = 11,
  GetMark = 12,
  SetMark = 13,
  Length = 14,
  GetItem = 15,
  SetItem = 16,
  DeleteItem = 17,
  Contains = 18,
  Keys = 19,
  Splice = 20,
  Add = 21,
  Clear = 22,
  Lend = 23,
  Iterate = 24,
  Next = 25,
  Throw = 26,
  Return = 27,
  Subscribe = 28,
  Wait = 29,
  Cancel = 30,
  Dispose = 31,
  Require = 32,
  Global = 33,
}

// Starts each value on the tape. Numbers are little-endian and unaligned; sizes and ids are uint32.
export enum Tag {
  None = 0,
  False = 1,
  True = 2,
  Int32 = 3,
  // A bigint
  Int64 = 4,
  // float64
  SafeInteger = 5,
  // negative (uint8), size, magnitude
  BigInteger = 6,
  Real = 7,
  // count, float64s: that many items of the enclosing sequence
  Reals = 8,
  Complex = 9,
  // From JavaScript: dtype (uint8), bytes
  Scalar = 10,
  // length, bytes. To JavaScript, any Latin-1.
  Ascii = 11,
  // From JavaScript: length, bytes
  Latin1 = 12,
  // length, code units; to JavaScript, these start at an even offset
  Utf16 = 13,
  // To JavaScript: slot (uint16), then a string to keep in that slot
  Remember = 14,
  // To JavaScript: slot (uint16)
  Again = 15,
  Bytes = 16,
  // To JavaScript: attachment
  LargeBytes = 17,
  // attachment, dtype (uint8), untyped (uint8), [to JavaScript: held id; from it: read-only (uint8)],
  // byte offset, rank (uint8), float64 extents
  Array = 18,
  // From JavaScript: as an Array, then float64 strides in bytes
  Strided = 19,
  // attachment, [to JavaScript: Origin (uint8), Trait or ContainerFlag bits]
  Foreign = 20,
  // To JavaScript: a shape of names, the Python object that has those members, then its NamedTuple
  Backed = 21,
  // To JavaScript: held id
  HeldObject = 22,
  // the offset of an earlier value, whose tag has the bit ReferredTo
  Reference = 23,
  // size, items; likewise the next three
  List = 24,
  Tuple = 25,
  Set = 26,
  FrozenSet = 27,
  // From JavaScript: size, then each value after its Field, NewName or Key.
  // To JavaScript: size, shape, the values of the shape's keys, then keys and values in turn.
  // Not all keys are strings.
  Dict = 28,
  // To JavaScript: a Dict whose keys are all in its shape
  Record = 29,
  // To JavaScript: a Dict whose keys are all strings
  Object = 30,
  // To JavaScript: size, shape, items
  NamedTuple = 31,
  // From JavaScript: Field or NewName, version, size, then the arguments, named ones after a Field or NewName.
  // To JavaScript: size, shape, name, version, positional arguments, then the values of the shape's keys.
  Named = 32,
  // From JavaScript: the id of a name, counted in order of NewName
  Field = 33,
  // From JavaScript: a string
  NewName = 34,
  // From JavaScript: any value
  Key = 35,
}

// A bit of a tag: a Reference points here.
export const REFERRED_TO = 128;

// The words of a message's header.
export enum Word {
  Status = 0,
  Flags = 1,
  Operation = 2,
  // A handle, a job or a held object
  Id = 3,
  // Of values, or of a call's positional arguments
  Count = 4,
  End = 5,
  // To JavaScript: where the trailer starts, which has the shapes and then the names
  PathLength = 6,
  // To JavaScript: the ticket that names the answer to a callback from another thread
  KeywordCount = 7,
}

export enum Status {
  Value = 0,
  Missing = 1,
  // With the value that a generator returned
  Ended = 2,
  Raised = 3,
  Refused = 4,
  Callback = 5,
  Thrown = 6,
  Deferred = 7,
}

export enum RequestFlag {
  Call = 1,
  // The target is python/pmc/_bridge/runtime.py
  OnRuntime = 2,
  // A missing attribute is no error
  MayBeMissing = 4,
  // Nor is the end of an iteration
  MayEnd = 8,
  // The one argument is the new value of the attribute at the end of the path
  Set = 16,
  // The next item of the target
  Step = 32,
  // The last argument is a mapping of keyword arguments
  SpreadsLast = 64,
  // JavaScript awaits any awaitable that this asynchronous call returns
  AwaitsResult = 128,
}

// How a request's result converts.
export enum Mode {
  Convert = 0,
  // Handles, but for None, bool, int, float and str
  Ref = 1,
  // For python.toJS
  Eager = 2,
  // Always a handle
  Keep = 3,
  View = 4,
}

// An object has at most one handle of each sort but the first.
export enum Sharing {
  None = 0,
  Converting = 1,
  Ref = 2,
}

// On any message to JavaScript.
export enum ReplyFlag {
  // JavaScript must call `finish` when it has read the port
  NeedsFinish = 1,
  // Some time has passed since JavaScript looked at how far the process has grown
  SeeMemory = 2,
  // The value came out of an `await`
  Awaited = 4,
  // On a callback: it comes from another thread than the one that JavaScript is waiting for
  FromElsewhere = 8,
  // On a callback: the caller can wait for a promise to settle
  CanWait = 16,
}

// The higher bits of a callback's flags name the ordered lane that waits for it.
export const LANE_SHIFT = 8;

// The queues of asynchronous calls. Higher numbers are the ordered ones.
export enum SharedLane {
  Pool = 0,
  // For entering `with` blocks, which may wait for locks
  Entry = 1,
  // For short calls that threads of the pool may be waiting for
  Bridge = 2,
}
