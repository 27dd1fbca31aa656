#include "node/handle_table.h"

#include <algorithm>

#include "core/error.h"
#include "os/os.h"

namespace pmc::node {
namespace {

constexpr std::chrono::milliseconds kSampleInterval{1};
// Sweeping takes at most one part in this many of the time.
constexpr int kSweepSpacing = 8;
constexpr int64_t kGrowthBeforeTrim = int64_t{32} << 20;
constexpr size_t kSlotsPerScope = 1024;

}  // namespace

uint32_t HandleTable::add(Napi::Value owner, std::shared_ptr<Foreign> object, Sharing sharing) {
  keepPace();
  if (free_.empty()) {
    free_.push_back(static_cast<uint32_t>(slots_.size()));
    slots_.emplace_back();
  }
  uint32_t id = free_.back();
  if (sharing != Sharing::None) indexes_[sharing == Sharing::Ref][py::samenessOf(*object)] = id;
  slots_[id] = {std::move(object), Napi::Weak(owner), sharing};
  free_.pop_back();
  return id;
}

const std::shared_ptr<Foreign>& HandleTable::at(uint32_t id) const {
  if (id >= slots_.size() || !slots_[id].object) throw Error("expected a live handle, found a released one");
  return slots_[id].object;
}

const HandleTable::Slot* HandleTable::slotFor(py::Sameness object, Sharing sharing) const {
  if (sharing == Sharing::None) return nullptr;
  const Index& index = indexes_[sharing == Sharing::Ref];
  auto found = index.find(object);
  return found == index.end() ? nullptr : &slots_[found->second];
}

Napi::Value HandleTable::find(py::Sameness object, Sharing sharing) const {
  const Slot* slot = slotFor(object, sharing);
  return slot ? slot->owner.Value() : Napi::Value();
}

Napi::Value HandleTable::findFunction(py::PyObject* object) const {
  const Slot* slot = slotFor(py::samenessOf(object), Sharing::Converting);
  bool isFunction = slot && slot->object->origin() == Origin::Python &&
                    static_cast<const py::PythonObject&>(*slot->object).traits() & py::Trait::Function;
  return isFunction ? slot->owner.Value() : Napi::Value();
}

void HandleTable::remove(uint32_t id) {
  const Foreign& object = *at(id);
  if (Sharing sharing = slots_[id].sharing; sharing != Sharing::None) {
    // A newer entry may have taken its place, once its owner was collected.
    Index& index = indexes_[sharing == Sharing::Ref];
    if (auto found = index.find(py::samenessOf(object)); found != index.end() && found->second == id)
      index.erase(found);
  }
  slots_[id] = {};
  free_.push_back(id);
}

void HandleTable::sweep() {
  auto start = Clock::now();
  for (size_t first = 0; first < slots_.size(); first += kSlotsPerScope) {
    // Without a scope of its own, the sweep would keep alive all that it looks at.
    Napi::HandleScope scope(env_);
    for (size_t id = first; id < std::min(first + kSlotsPerScope, slots_.size()); id++) {
      if (slots_[id].object && slots_[id].owner.Value().IsEmpty()) remove(static_cast<uint32_t>(id));
    }
  }
  Napi::HandleScope scope(env_);
  sentinel_ = Napi::Weak<Napi::Value>(Napi::Object::New(env_));
  swept_ = true;
  auto now = Clock::now();
  nextSweep_ = now + kSweepSpacing * (now - start);
}

void HandleTable::keepPace() {
  auto now = Clock::now();
  if (now < nextSample_) return;
  nextSample_ = now + kSampleInterval;
  reportMemory();
  if (now < nextSweep_) return;
  bool collected;
  {
    Napi::HandleScope scope(env_);
    collected = sentinel_.IsEmpty() || sentinel_.Value().IsEmpty();
  }
  if (collected) sweep();
}

// A handle is small to V8 however much its object holds, and nothing tells how much that is. So V8 is told how far
// the process has grown, which makes it collect.
void HandleTable::reportMemory() {
  // Freed memory that the allocator kept would hide the next growth, and each peak would top the last.
  if (std::exchange(swept_, false) && reported_ - reportedAtTrim_ > kGrowthBeforeTrim) {
    os::returnFreeMemory();
    reportedAtTrim_ = INT64_MAX;
  }
  auto resident = static_cast<int64_t>(os::residentMemory());
  if (baseline_ == 0) baseline_ = resident;
  int64_t growth = std::max<int64_t>(resident - baseline_, 0);
  if (growth != reported_) Napi::MemoryManagement::AdjustExternalMemory(env_, growth - reported_);
  reported_ = growth;
  reportedAtTrim_ = std::min(reportedAtTrim_, growth);
}

}  // namespace pmc::node
