#include "transport/segment.h"

#include <deque>
#include <map>
#include <mutex>
#include <unordered_map>

#include "core/lasting.h"

namespace pmc::transport {
namespace {

// For a creator that never says forget().
constexpr size_t kMostKept = 256;

struct Shared {
  std::recursive_mutex mutex;  // dropping a segment takes it too
  std::map<const std::byte*, std::weak_ptr<Segment>, std::greater<>> byStart;
  std::unordered_map<std::string, std::weak_ptr<Segment>> byAddress;
  std::deque<std::shared_ptr<Segment>> kept;
};

Lasting<Shared> shared;

std::shared_ptr<Segment> listed(std::shared_ptr<Segment> segment) {
  std::lock_guard lock(shared->mutex);
  shared->byStart[segment->data()] = shared->byAddress[segment->address()] = segment;
  return segment;
}

}  // namespace

std::shared_ptr<Segment> Segment::create(size_t size, bool isShared) {
  auto segment = std::make_shared<Segment>(os::SharedMemory::create(size), size);
  return isShared ? listed(std::move(segment)) : segment;
}

std::shared_ptr<Segment> Segment::open(const std::string& address, size_t size, bool isShared) {
  if (!isShared) return std::make_shared<Segment>(os::SharedMemory::open(address, size), size);
  std::lock_guard lock(shared->mutex);
  if (auto known = shared->byAddress.find(address); known != shared->byAddress.end()) {
    if (auto segment = known->second.lock()) return segment;
  }
  if (shared->kept.size() == kMostKept) shared->kept.pop_front();
  return shared->kept.emplace_back(listed(open(address, size, false)));
}

void Segment::forget(const std::string& address) {
  std::lock_guard lock(shared->mutex);
  std::erase_if(shared->kept, [&](const auto& segment) { return segment->address() == address; });
}

std::shared_ptr<Segment> Segment::containing(const Array& array) {
  std::lock_guard lock(shared->mutex);
  auto nearest = shared->byStart.lower_bound(array.data);
  auto segment = nearest == shared->byStart.end() ? nullptr : nearest->second.lock();
  if (!segment || array.byteSize() == 0) return nullptr;
  auto offset = reinterpret_cast<uintptr_t>(array.data) - reinterpret_cast<uintptr_t>(segment->data());
  return offset + array.byteSize() <= segment->size() ? segment : nullptr;
}

Segment::~Segment() {
  std::lock_guard lock(shared->mutex);
  shared->byStart.erase(data());
  auto known = shared->byAddress.find(address());
  if (known != shared->byAddress.end() && known->second.expired()) shared->byAddress.erase(known);
}

}  // namespace pmc::transport
