#pragma once

#include <mutex>

#include "core/container/container.h"

namespace pmc {

// Guards the content of every container, and the table below. Recursive, because a change can drop other containers.
std::recursive_mutex& changeLock();

// The interned containers, by hash. It holds none of them alive.
class InternTable {
 public:
  // `candidate` is frozen, and nobody else has it yet.
  static PMCC intern(const PMCC& candidate);
  static void forget(const Cell& cell);
};

}  // namespace pmc
