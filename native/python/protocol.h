// Generated from scripts/protocol/lists.mjs: edit that, and run `npm run lint -- --fix`.
// clang-format off
#pragma once

#include <cstdint>

namespace pmc::py {

// How the instances of one Python class are read. Some come with a detail.
enum class Reading : uint8_t {
  Opaque,
  // Or a class
  Function,
  Coroutine,
  Proxy,
  Container,
  // A function that returns the container whose value the object stands for
  ContainerValue,
  Complex,
  Bytes,
  Set,
  FrozenSet,
  Dict,
  // The field names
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

// Of a Python object that JavaScript holds.
enum class Sort : uint8_t {
  Plain,
  Callable,
  Function,
  Coroutine,
};

// Of a JavaScript object that Python holds.
enum class HeldSort : uint8_t {
  Plain,
  Function,
  Promise,
};

// What Python asks of a JavaScript object.
enum class Operation : uint8_t {
  Call,
  Get,
  Set,
  Delete,
  Names,
  Text,
  Inspect,
  Iterate,
  Next,
  Subscribe,
  Wait,
};

}  // namespace pmc::py
