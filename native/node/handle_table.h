#pragma once

#include <napi.h>

#include <chrono>
#include <deque>
#include <memory>
#include <unordered_map>
#include <vector>

#include "core/foreign.h"

namespace pmc::node {

// The native objects that JavaScript objects stand for. An entry goes when its JavaScript owner is collected.
// Finalizers never run inside a synchronous loop, so the table holds weak references and sweeps them as it grows.
class HandleTable {
 public:
  explicit HandleTable(Napi::Env env) : env_(env) {}

  // A `shared` entry can be found again by the identity of its object.
  uint32_t add(Napi::Value owner, std::shared_ptr<Foreign> object, bool shared = false);
  const std::shared_ptr<Foreign>& at(uint32_t id) const;
  // The owner of the shared entry for an object, or an empty value.
  Napi::Value findShared(const void* identity) const;
  void remove(uint32_t id);
  void sweep();
  // Sweeps if a collection has run, and makes one come when the process grows.
  void keepPace();
  size_t size() const { return slots_.size() - free_.size(); }

 private:
  using Clock = std::chrono::steady_clock;

  struct Slot {
    std::shared_ptr<Foreign> object;
    Napi::Reference<Napi::Value> owner;
    bool shared = false;
  };

  void reportMemory();

  Napi::Env env_;
  std::deque<Slot> slots_;
  std::vector<uint32_t> free_;
  std::unordered_map<const void*, uint32_t> shared_;
  Napi::Reference<Napi::Value> sentinel_;  // cleared by the next collection
  Clock::time_point nextSample_, nextSweep_;
  int64_t baseline_ = 0, reported_ = 0, reportedAtTrim_ = 0;
  bool swept_ = false;
};

}  // namespace pmc::node
