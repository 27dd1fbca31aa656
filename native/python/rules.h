#pragma once

#include <memory>
#include <string>

#include "python/objects.h"

namespace pmc::py {

// How instances of one class are read. python/pmc/_rules.py decides, once per class, and shares this order.
enum class Reading : uint8_t {
  Opaque,
  Function,  // or a class
  Coroutine,
  Proxy,
  Container,
  ContainerValue,  // detail: a function that returns the container whose value the object stands for
  Complex,
  Bytes,
  Set,
  FrozenSet,
  Dict,
  NamedTuple,  // detail: the field names
  Number,      // a fixed-width scalar with the buffer protocol
  NumpyArray,
  Buffer,
  Adapted,  // detail: a function that returns a plainer object
  Named,    // detail: a plan of _named.py
};

struct Rule {
  Reading reading;
  Ref detail;
  std::shared_ptr<const std::string> typeName;
};

// `eager` also reads by value the mappings, sequences, sets, dataclasses and buffers that would be opaque.
Rule ruleFor(PyObject* type, bool eager);

void addRules(PyObject* module);

}  // namespace pmc::py
