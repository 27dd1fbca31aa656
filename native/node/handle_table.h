#pragma once

#include <napi.h>

#include <chrono>
#include <deque>
#include <memory>
#include <unordered_map>
#include <vector>

#include "node/protocol.h"
#include "os/ticks.h"
#include "python/references.h"

namespace pmc::node {

// The native objects that JavaScript objects stand for. An entry goes when its JavaScript owner is collected.
// Finalizers never run inside a synchronous loop, so the table holds weak references and sweeps them as it grows.
class HandleTable {
 public:
  explicit HandleTable(Napi::Env env) : env_(env) {}

  uint32_t add(Napi::Value owner, std::shared_ptr<Foreign> object, Sharing sharing = Sharing::None);
  const std::shared_ptr<Foreign>& at(uint32_t id) const;
  // The owner of the entry for an object, or an empty value.
  Napi::Value find(py::Sameness object, Sharing sharing) const;
  // With the GIL: likewise for a function, method or class, which needs no look at the rules for its class.
  Napi::Value findFunction(py::PyObject* object) const;
  void remove(uint32_t id);
  void sweep();
  // Sweeps if a collection has run, and makes one come when the process grows.
  void keepPace();
  size_t size() const { return slots_.size() - free_.size(); }

  // The entries that are the only holders of their reference to a Python object.
  struct LoneHolders {
    std::vector<uint32_t> ids;
    std::vector<py::PyObject*> objects;
  };
  LoneHolders loneHolders() const;
  // Empty once it has been collected.
  Napi::Value ownerOf(uint32_t id) const { return slots_.at(id).owner.Value(); }

  // For ts/bridge/collector.ts, since a call can leave garbage without making a handle.
  bool isTimeToSeeMemory() const { return os::coarseMilliseconds() != memorySeenAt_; }
  void noteMemorySeen() { memorySeenAt_ = os::coarseMilliseconds(); }

 private:
  using Clock = std::chrono::steady_clock;

  struct Slot {
    std::shared_ptr<Foreign> object;
    Napi::Reference<Napi::Value> owner;
    Sharing sharing = Sharing::None;
  };
  struct Hash {
    size_t operator()(py::Sameness key) const noexcept {
      return reinterpret_cast<uintptr_t>(key.object) + 31 * reinterpret_cast<uintptr_t>(key.boundTo);
    }
  };
  using Index = std::unordered_map<py::Sameness, uint32_t, Hash>;

  const Slot* slotFor(py::Sameness object, Sharing sharing) const;

  bool isWorthSweeping() const;
  void reportMemory();

  Napi::Env env_;
  std::deque<Slot> slots_;
  std::vector<uint32_t> free_;
  Index indexes_[2];                       // of the converting handles, and of the refs
  Napi::Reference<Napi::Value> sentinel_;  // cleared by the next collection
  Clock::time_point nextSample_;
  uint64_t memorySeenAt_ = 0;
  size_t addedSinceSweep_ = 0;
  int64_t leastSinceSweep_ = 0;  // of reported_
  int64_t baseline_ = 0, reported_ = 0, reportedAtTrim_ = 0;
  bool swept_ = false;
};

}  // namespace pmc::node
