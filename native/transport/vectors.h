#pragma once

#include <string>

#include "core/container/kinds.h"
#include "transport/segment.h"

namespace pmc::transport {

// Zeros, in memory that pool workers map. Throws Error.
inline PMC makeSharedVector(DType dtype, size_t length) {
  return make(Segment::allocate(Segment::Kind::SharedVector, dtype, {length}));
}

// From a user's arguments.
inline PMC makeSharedVector(const std::string& dtypeName, int64_t length) {
  auto dtype = dtypeNamed(dtypeName);
  if (!dtype) throw Error("expected a dtype such as float32, found " + dtypeName);
  if (length < 0) throw Error("expected a length from 0, found " + std::to_string(length), ErrorKind::Range);
  return makeSharedVector(*dtype, static_cast<size_t>(length));
}

}  // namespace pmc::transport
