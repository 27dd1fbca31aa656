#pragma once

#include <string>

#include "core/writer.h"

namespace pmc {

// One level of a recursion over containers, which can be nested deeper than any stack.
class Level {
 public:
  explicit Level(size_t& depth) : depth_(depth) {
    if (depth > kMaxDepth) {
      throw Error("expected at most " + std::to_string(kMaxDepth) + " levels of nesting, found more", ErrorKind::Range);
    }
    depth++;
  }
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level() { depth_--; }

 private:
  size_t& depth_;
};

}  // namespace pmc
