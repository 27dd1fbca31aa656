#include "node/handle_table.h"

#include <algorithm>

#include "core/error.h"
#include "os/os.h"
#include "transport/segment.h"

namespace pmc::node {
namespace {

constexpr std::chrono::milliseconds kSampleInterval{1};
// A sweep looks at every slot. Each new entry pays for this many, and each so many bytes of growth for one.
constexpr size_t kSlotsPerEntry = 8;
constexpr int64_t kBytesPerSlot = 64;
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
  addedSinceSweep_++;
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
  addedSinceSweep_ = 0;
  leastSinceSweep_ = reported_;
}

// By work and not by time: a pause in proportion to the last sweep would make each sweep longer than the one before.
bool HandleTable::isWorthSweeping() const {
  auto paidByGrowth = static_cast<size_t>((reported_ - leastSinceSweep_) / kBytesPerSlot);
  return addedSinceSweep_ * kSlotsPerEntry + paidByGrowth >= slots_.size();
}

HandleTable::LoneHolders HandleTable::loneHolders() const {
  LoneHolders holders;
  for (uint32_t id = 0; id < slots_.size(); id++) {
    const auto& object = slots_[id].object;
    if (object.use_count() != 1 || object->origin() != Origin::Python) continue;
    holders.ids.push_back(id);
    holders.objects.push_back(static_cast<const py::PythonObject&>(*object).get());
  }
  return holders;
}

void HandleTable::keepPace() {
  auto now = Clock::now();
  if (now < nextSample_) return;
  nextSample_ = now + kSampleInterval;
  reportMemory();
  if (!isWorthSweeping()) return;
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
  auto resident = static_cast<int64_t>(os::residentMemory() + transport::Segment::weightOfAll());
  if (baseline_ == 0) baseline_ = resident;
  int64_t growth = std::max<int64_t>(resident - baseline_, 0);
  if (growth != reported_) Napi::MemoryManagement::AdjustExternalMemory(env_, growth - reported_);
  reported_ = growth;
  leastSinceSweep_ = std::min(leastSinceSweep_, growth);
  reportedAtTrim_ = std::min(reportedAtTrim_, growth);
}

}  // namespace pmc::node
