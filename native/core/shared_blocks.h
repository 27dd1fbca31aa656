#pragma once

#include <cstring>

#include "core/array.h"

namespace pmc {

// The core makes no system calls. Its host may name a function that, given the whole of a block which other processes
// can map, makes another such block of that size. For any other array it gives null.
inline std::atomic<std::shared_ptr<Block> (*)(const Array& like)> allocateIfShared = nullptr;

// A writable copy, which other processes can map if they can map the original.
inline Array copyAlike(const Array& source) {
  auto allocate = allocateIfShared.load(std::memory_order_relaxed);
  auto block = allocate ? allocate(source) : nullptr;
  if (!block) return source.copy();
  std::memcpy(block->data(), source.data, source.byteSize());
  return {source.dtype, source.shape, block->data(), block, false, source.untyped};
}

}  // namespace pmc
