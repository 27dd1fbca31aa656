#include "node/memory/synced_copies.h"

#include <algorithm>
#include <cstring>

#include "node/memory/napi_buffers.h"

namespace pmc::node {
namespace {

constexpr size_t kLargestItem = 8;
constexpr size_t kChunk = 4096;

std::unordered_map<napi_env, SyncedCopies>& ofThisThread() {
  // Never destroyed: the references in it must not be touched after their thread's JavaScript has ended.
  thread_local auto* copies = std::make_unique<std::unordered_map<napi_env, SyncedCopies>>().release();
  return *copies;
}

// Another thread may be writing to either side, so an item that changed is read once.
void syncItems(std::byte* original, std::byte* copy, std::byte* agreed, size_t size, size_t itemSize) {
  for (size_t at = 0; at < size; at += itemSize) {
    size_t length = std::min(itemSize, size - at);
    bool copyChanged = std::memcmp(copy + at, agreed + at, length) != 0;
    if (!copyChanged && std::memcmp(original + at, agreed + at, length) == 0) continue;
    std::memcpy(agreed + at, (copyChanged ? copy : original) + at, length);
    std::memcpy((copyChanged ? original : copy) + at, agreed + at, length);
  }
}

}  // namespace

SyncedCopies& SyncedCopies::of(Napi::Env env) {
  auto [entry, isNew] = ofThisThread().try_emplace(env);
  auto end = [](void* ending) { ofThisThread().erase(static_cast<napi_env>(ending)); };
  if (isNew) napi_add_env_cleanup_hook(env, end, static_cast<napi_env>(env));
  return entry->second;
}

void SyncedCopies::Copy::fill(const std::byte* original, size_t from, size_t to) {
  if (from >= to) return;
  std::memcpy(agreed->data() + from, original + from, to - from);
  std::memcpy(memory->data() + from, agreed->data() + from, to - from);
}

void SyncedCopies::Copy::sync(std::byte* original) {
  for (size_t at = start; at < end; at += kChunk) {
    size_t size = std::min(kChunk, end - at);
    std::byte* before = agreed->data() + at;
    bool copyChanged = std::memcmp(memory->data() + at, before, size) != 0;
    bool originalChanged = std::memcmp(original + at, before, size) != 0;
    if (copyChanged && !originalChanged) {
      std::memcpy(before, memory->data() + at, size);
      std::memcpy(original + at, before, size);
    } else if (originalChanged) {
      syncItems(original + at, memory->data() + at, before, size, itemSize);
    }
  }
}

SyncedCopies::Copy* SyncedCopies::copyOf(Napi::Value buffer, std::span<std::byte> bytes) {
  for (auto [entry, end] = byAddress_.equal_range(bytes.data()); entry != end; ++entry) {
    Copy& copy = entry->second;
    // A SharedArrayBuffer that has grown needs another copy.
    if (copy.memory->size() == bytes.size() && copy.buffer.Value().StrictEquals(buffer)) return &copy;
  }
  return nullptr;
}

void SyncedCopies::cover(Napi::Value buffer, size_t start, size_t end, size_t itemSize) {
  std::span<std::byte> bytes = napi_buffers::bytesOf(buffer);
  if (bytes.empty() || napi_buffers::ownerOf(bytes)) return;
  itemSize = std::clamp<size_t>(itemSize, 1, kLargestItem);
  end = std::min(end, bytes.size());
  start = std::min(start, end);
  Copy* copy = copyOf(buffer, bytes);
  if (!copy) {
    // Pages that are never touched cost nothing, so a small view of a large buffer is cheap.
    Copy fresh{
        Napi::Persistent(buffer), allocateBlock(bytes.size()), allocateBlock(bytes.size()), start, start, itemSize};
    copy = &byAddress_.emplace(bytes.data(), std::move(fresh))->second;
  }
  copy->fill(bytes.data(), start, copy->start);
  copy->fill(bytes.data(), copy->end, end);
  copy->start = std::min(copy->start, start);
  copy->end = std::max(copy->end, end);
  copy->itemSize = std::min(copy->itemSize, itemSize);
}

std::shared_ptr<Block> SyncedCopies::find(Napi::Value buffer) {
  Copy* copy = copyOf(buffer, napi_buffers::bytesOf(buffer));
  return copy ? copy->memory : nullptr;
}

void SyncedCopies::sync(bool onlyReleased) {
  for (auto entry = byAddress_.begin(); entry != byAddress_.end();) {
    auto& [address, copy] = *entry;
    bool isReleased = copy.memory.use_count() == 1;
    std::atomic_thread_fence(std::memory_order_acquire);
    bool isDetached = false;
    if (isReleased || !onlyReleased) {
      Napi::HandleScope scope(copy.buffer.Env());
      std::span<std::byte> bytes = napi_buffers::bytesOf(copy.buffer.Value());
      isDetached = bytes.data() != address || bytes.size() < copy.end;
      if (!isDetached) copy.sync(bytes.data());
    }
    entry = isReleased || isDetached ? byAddress_.erase(entry) : std::next(entry);
  }
}

}  // namespace pmc::node
