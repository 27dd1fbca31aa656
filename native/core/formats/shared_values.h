#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "core/formats/formats.h"

namespace pmc {

// The shared values of one input, and how large each would be if its references were written out.
//
// References stay references, so reading them is cheap. But hashing a key walks all of it, and a few hundred bytes
// can stand for 2^100 items, or for a chain too deep for the stack.
class SharedValues {
 public:
  SharedValues(Writer& out, size_t inputSize, const ReadOptions& options)
      : out_(out),
        isAcyclic_(options.isAcyclic),
        maxExpansion_(options.maxExpansion),
        maxHashed_(16 * uint64_t{inputSize} + (1 << 20)) {}

  size_t size() const { return values_.size(); }
  void noteDepth(size_t depth) { deepest_ = std::max(deepest_, depth); }

  // Anchors the value that comes next. `position` is any measure of the input read so far.
  size_t open(size_t position, size_t depth) {
    values_.push_back({out_.anchor(), false, position + expansion_, std::exchange(deepest_, depth)});
    return values_.size() - 1;
  }

  void close(size_t index, size_t position, size_t depth) {
    Value& value = values_[index];
    size_t outerDeepest = value.height;
    value = {value.anchor, true, position + expansion_ - value.weight, deepest_ - depth};
    noteDepth(outerDeepest);
  }

  // `hashed`: the reference is inside a key or a set member.
  void refer(size_t index, size_t depth, bool hashed) {
    const Value& value = values_[index];
    if (!value.closed && isAcyclic_) throw Error("expected a value without cycles, found one inside itself");
    if (value.closed) {
      expansion_ = std::min(expansion_ + value.weight, kCeiling);
      noteDepth(depth + value.height);
      if (hashed) hashed_ += value.weight;
      if (expansion_ > maxExpansion_ || hashed_ > maxHashed_ || (hashed && value.height > kMaxDepth) ||
          (hashed && expansion_ == kCeiling)) {
        throw Error("expected shared references that expand to a bounded size, found more", ErrorKind::Range);
      }
    }
    out_.reference(value.anchor);
  }

 private:
  static constexpr uint64_t kCeiling = uint64_t{1} << 60;

  // Until it is closed, `weight` and `height` hold where it began.
  struct Value {
    uint32_t anchor;
    bool closed;
    uint64_t weight;
    size_t height;
  };

  Writer& out_;
  bool isAcyclic_;
  std::vector<Value> values_;
  uint64_t maxExpansion_, maxHashed_, expansion_ = 0, hashed_ = 0;
  size_t deepest_ = 0;
};

}  // namespace pmc
