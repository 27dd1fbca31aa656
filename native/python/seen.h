#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "python/ref.h"

namespace pmc::py {

// The anchors of the objects that a reader has met. One flat table: a node for each object cost as much as reading it.
class SeenObjects {
 public:
  std::optional<uint32_t> find(PyObject* object) const {
    uint32_t number = slots_.empty() ? 0 : slots_[slotFor(object)];
    return number ? std::optional(entries_[number - 1].anchor) : std::nullopt;
  }

  void add(PyObject* object, uint32_t anchor) {
    if (2 * entries_.size() >= slots_.size()) grow();
    entries_.push_back({Ref::borrow(object), anchor});
    slots_[slotFor(object)] = static_cast<uint32_t>(entries_.size());
  }

 private:
  struct Entry {
    Ref object;  // so that no other object takes its address
    uint32_t anchor;
  };

  // The object's slot, or the empty one where it belongs.
  size_t slotFor(PyObject* object) const {
    size_t mask = slots_.size() - 1;
    size_t slot = (uint64_t{reinterpret_cast<uintptr_t>(object)} * 0x9E3779B97F4A7C15u >> 32) & mask;
    while (slots_[slot] && entries_[slots_[slot] - 1].object.get() != object) slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    slots_.assign(slots_.empty() ? 16 : 4 * slots_.size(), 0);
    uint32_t number = 0;
    for (const Entry& entry : entries_) slots_[slotFor(entry.object.get())] = ++number;
  }

  std::vector<Entry> entries_;
  std::vector<uint32_t> slots_;  // entries, counted from one
};

}  // namespace pmc::py
