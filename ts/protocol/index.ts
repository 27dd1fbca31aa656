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
  // It stands for the value inside
  View = 2,
}

// ts/containers/operations.ts gives their arguments.
export type ContainerOperation =
  | 'get'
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
  | 'has'
  | 'entries'
  | 'entryContainers'
  | 'splice'
  | 'reorder'
  | 'add'
  | 'remove'
  | 'clear'
  | 'version';

// Of a Python object that JavaScript holds.
export enum Sort {
  Plain = 0,
  Callable = 1,
  Function = 2,
  Coroutine = 3,
}

// Of a JavaScript object that Python holds.
export enum HeldSort {
  Plain = 0,
  Function = 1,
  Promise = 2,
}

// What Python asks of a JavaScript object.
export enum Operation {
  Call = 0,
  Get = 1,
  Set = 2,
  Delete = 3,
  Names = 4,
  Text = 5,
  Inspect = 6,
  Iterate = 7,
  Next = 8,
  Subscribe = 9,
  Wait = 10,
}

// Starts each value on the tape. Numbers are little-endian and unaligned; sizes and ids are uint32.
export enum Tag {
  None = 0,
  False = 1,
  True = 2,
  Int32 = 3,
  // float64
  SafeInteger = 4,
  // negative (uint8), size, magnitude
  BigInteger = 5,
  Real = 6,
  // count, float64s: that many items of the enclosing sequence
  Reals = 7,
  Complex = 8,
  // From JavaScript: dtype (uint8), bytes
  Scalar = 9,
  // length, bytes
  Ascii = 10,
  // length, code units; to JavaScript, these start at an even offset
  Utf16 = 11,
  // To JavaScript: slot (uint16), then a string to keep in that slot
  Remember = 12,
  // To JavaScript: slot (uint16)
  Again = 13,
  Bytes = 14,
  // To JavaScript: attachment
  LargeBytes = 15,
  // attachment, dtype (uint8), untyped (uint8), [to JavaScript: held id; from it: read-only (uint8)],
  // byte offset, rank (uint8), float64 extents
  Array = 16,
  // attachment, [to JavaScript: Origin (uint8), Sort (uint8)]
  Foreign = 17,
  // To JavaScript: held id
  HeldObject = 18,
  // the offset of an earlier value, whose tag has the bit ReferredTo
  Reference = 19,
  // size, items; likewise the next three
  List = 20,
  Tuple = 21,
  Set = 22,
  FrozenSet = 23,
  // From JavaScript: size, then each value after its Field, NewName or Key.
  // To JavaScript: size, shape, the values of the shape's keys, then keys and values in turn.
  // Not all keys are strings.
  Dict = 24,
  // To JavaScript: a Dict whose keys are all in its shape
  Record = 25,
  // To JavaScript: a Dict whose keys are all strings
  Object = 26,
  // To JavaScript: size, shape, items
  NamedTuple = 27,
  // From JavaScript: Field or NewName, version, size, then the arguments, named ones after a Field or NewName.
  // To JavaScript: size, shape, name, version, positional arguments, then the values of the shape's keys.
  Named = 28,
  // From JavaScript: the id of a name, counted in order of NewName
  Field = 29,
  // From JavaScript: a string
  NewName = 30,
  // From JavaScript: any value
  Key = 31,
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
  Raised = 2,
  Refused = 3,
  Callback = 4,
  Thrown = 5,
  Deferred = 6,
}

export enum RequestFlag {
  Call = 1,
  // The target is python/pmc/_bridge/runtime.py
  OnRuntime = 2,
  // A missing attribute is no error
  MayBeMissing = 4,
  // Nor is the end of an iteration
  MayEnd = 8,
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

// On any message to JavaScript.
export enum ReplyFlag {
  // JavaScript must call `finish` when it has read the port
  NeedsFinish = 1,
  // On a callback: the caller can wait for a promise to settle
  CanWait = 2,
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
