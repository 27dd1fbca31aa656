// Generated from scripts/protocol/lists.mjs: edit that, and run `npm run lint -- --fix`.
// clang-format off
#pragma once

#include <cstdint>

namespace pmc::py {

// How the instances of one Python class are read. Some come with a detail.
enum class Reading : uint8_t {
  Opaque,
  // A function that returns another object, which is sent as a reference whatever its class
  Referred,
  Proxy,
  Container,
  // A function that returns the container whose value the object stands for
  ContainerValue,
  Complex,
  Bytes,
  Set,
  FrozenSet,
  Dict,
  // The field names, and the names of its further members
  NamedTuple,
  // A fixed-width scalar with the buffer protocol
  Number,
  NumpyArray,
  Buffer,
  // A function that returns a plainer object
  Adapted,
  // A plan of python/pmc/_convert/plans.py
  Named,
};

// What a Python object that JavaScript holds can do.
struct Trait {
  enum : uint32_t {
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
  };
};

// What a JavaScript object that Python holds can do.
struct HeldTrait {
  enum : uint32_t {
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
  };
};

// What Python asks of a JavaScript object. ts/bridge/operations.ts carries them out.
enum class Operation : uint8_t {
  Call,
  Construct,
  IsInstance,
  Parameters,
  Unbind,
  Get,
  Set,
  Delete,
  Names,
  Text,
  Inspect,
  Copy,
  GetMark,
  SetMark,
  Length,
  GetItem,
  SetItem,
  DeleteItem,
  Contains,
  Keys,
  Splice,
  Add,
  Clear,
  Lend,
  Iterate,
  Next,
  Throw,
  Return,
  Subscribe,
  Wait,
  Cancel,
  Dispose,
  Require,
  Global,
};

}  // namespace pmc::py
