#pragma once

#include <napi.h>

#include <memory>
#include <span>
#include <unordered_map>

#include "core/array.h"

namespace pmc::node {

// Where nothing can hold an ArrayBuffer's memory, native code gets a copy, which cannot dangle. Each time that control
// passes between the languages, what either side has changed is carried to the other.
class SyncedCopies {
 public:
  // Those of one thread. They go when its JavaScript ends.
  static SyncedCopies& of(Napi::Env env);

  // Makes sure that the buffer's copy covers these bytes. An item of `itemSize` bytes is never half carried over.
  void cover(Napi::Value buffer, size_t start, size_t end, size_t itemSize);
  // As large as the buffer, though only what is covered is filled in. Null if it has no copy.
  std::shared_ptr<Block> find(Napi::Value buffer);

  // A copy that native code has let go of is synced once more, and forgotten.
  void sync(bool onlyReleased);

 private:
  struct Copy {
    Napi::Reference<Napi::Value> buffer;
    std::shared_ptr<Block> memory;
    // What both sides held when they last agreed, which tells who has changed an item since.
    std::shared_ptr<Block> agreed;
    size_t start;
    size_t end;
    size_t itemSize;

    void fill(const std::byte* original, size_t from, size_t to);
    void sync(std::byte* original);
  };

  Copy* copyOf(Napi::Value buffer, std::span<std::byte> bytes);

  std::unordered_multimap<const std::byte*, Copy> byAddress_;
};

}  // namespace pmc::node
