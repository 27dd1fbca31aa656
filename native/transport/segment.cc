#include "transport/segment.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <unordered_map>

#include "core/lasting.h"
#include "core/shared_blocks.h"

namespace pmc::transport {
namespace {

constexpr size_t kLeastWeight = size_t{64} << 10;

struct Listed {
  size_t size;
  std::weak_ptr<Segment> segment;
};

// Weak, because a container is free for its pool when nothing else holds its segment.
struct Table {
  std::mutex mutex;
  std::map<const std::byte*, Listed, std::greater<>> byStart;
  std::unordered_map<std::string, std::weak_ptr<Segment>> byAddress;
};

Lasting<Table> table;
std::atomic<size_t> weight = 0;

std::shared_ptr<Segment> listed(std::shared_ptr<Segment> segment) {
  std::lock_guard lock(table->mutex);
  table->byStart[segment->data()] = {segment->size(), segment};
  table->byAddress[segment->address()] = segment;
  return segment;
}

std::shared_ptr<Block> allocateLike(const Array& array) {
  // A mapping for every small slice would soon use them all up.
  auto original = Segment::containing(array);
  if (!original || !original->isOursToLend() || original->size() != array.byteSize()) return nullptr;
  return Segment::allocate(original->kind(), array.dtype, array.shape).owner;
}

}  // namespace

Segment::Segment(Kind kind, std::unique_ptr<os::SharedMemory> memory, size_t size)
    : Block(memory->data(), size), kind_(kind), memory_(std::move(memory)) {
  if (isOursToLend()) weight += std::max(size, kLeastWeight);
}

Segment::~Segment() {
  if (kind_ == Kind::Copy) return;
  if (isOursToLend()) weight -= std::max(size(), kLeastWeight);
  for (const auto& each : watchers_) {
    if (auto watcher = each.lock()) watcher->onFreed(address());
  }
  std::lock_guard lock(table->mutex);
  table->byStart.erase(data());
  // A borrowed one may have been opened again meanwhile.
  auto known = table->byAddress.find(address());
  if (known != table->byAddress.end() && known->second.expired()) table->byAddress.erase(known);
}

Array Segment::allocate(Kind kind, DType dtype, std::vector<size_t> shape) {
  allocateIfShared.store(allocateLike, std::memory_order_relaxed);
  size_t size = checkedCount(shape) * info(dtype).size;
  auto segment = listed(std::make_shared<Segment>(kind, os::SharedMemory::create(size), size));
  return {dtype, std::move(shape), segment->data(), segment};
}

std::shared_ptr<Segment> Segment::copyOf(const Array& array) {
  auto memory = os::SharedMemory::createToGive(array.byteSize());
  if (!memory) return nullptr;
  std::memcpy(memory->data(), array.data, array.byteSize());
  return std::make_shared<Segment>(Kind::Copy, std::move(memory), array.byteSize());
}

std::shared_ptr<Segment> Segment::open(Kind kind, const std::string& address, size_t size) {
  auto segment = std::make_shared<Segment>(kind, os::SharedMemory::open(address, size), size);
  return kind == Kind::Copy ? segment : listed(std::move(segment));
}

std::shared_ptr<Segment> Segment::at(const std::string& address) {
  std::lock_guard lock(table->mutex);
  auto known = table->byAddress.find(address);
  return known == table->byAddress.end() ? nullptr : known->second.lock();
}

std::shared_ptr<Segment> Segment::containing(const Array& array) {
  if (array.byteSize() == 0) return nullptr;
  std::lock_guard lock(table->mutex);
  auto nearest = table->byStart.lower_bound(array.data);
  if (nearest == table->byStart.end()) return nullptr;
  auto offset = reinterpret_cast<uintptr_t>(array.data) - reinterpret_cast<uintptr_t>(nearest->first);
  return offset + array.byteSize() <= nearest->second.size ? nearest->second.segment.lock() : nullptr;
}

size_t Segment::weightOfAll() { return weight; }

void Segment::watch(std::weak_ptr<Watcher> watcher) {
  std::lock_guard lock(mutex_);
  std::erase_if(watchers_, [](const auto& each) { return each.expired(); });
  watchers_.push_back(std::move(watcher));
}

}  // namespace pmc::transport
