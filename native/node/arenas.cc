#include "node/arenas.h"

#include <chrono>
#include <mutex>
#include <thread>
#include <vector>

#include "core/error.h"
#include "core/lasting.h"

namespace pmc::node {
namespace {

constexpr size_t kArenaSize = size_t{1} << 20;
constexpr size_t kMostKept = 256;
constexpr size_t kKeptWhenIdle = 4;
constexpr std::chrono::seconds kKeptFor{1};

struct Spares {
  std::mutex mutex;
  std::vector<void*> arenas;
  size_t fewest = 0;  // since the last trim: so many were not needed
  bool trimming = false;
};

Lasting<Spares> spares;

// The same allocator serves the frame stacks, which are smaller. In a fork's child, the lock may have no owner left.
bool isKept(size_t size) { return size == kArenaSize && !os::isForkedChild(); }

void trimUntilIdle() {
  for (bool more = true; more;) {
    std::this_thread::sleep_for(kKeptFor);
    std::lock_guard lock(spares->mutex);
    for (; spares->fewest > 0 && spares->arenas.size() > kKeptWhenIdle; spares->fewest--) {
      os::unmapPages(spares->arenas.back(), kArenaSize);
      spares->arenas.pop_back();
    }
    spares->fewest = spares->arenas.size();
    more = spares->trimming = spares->arenas.size() > kKeptWhenIdle;
  }
}

void* allocateArena(void*, size_t size) {
  if (isKept(size)) {
    std::lock_guard lock(spares->mutex);
    if (!spares->arenas.empty()) {
      void* arena = spares->arenas.back();
      spares->arenas.pop_back();
      spares->fewest = std::min(spares->fewest, spares->arenas.size());
      return arena;
    }
  }
  return os::mapPages(size);
}

bool keep(void* arena) {
  std::lock_guard lock(spares->mutex);
  if (spares->arenas.size() >= kMostKept) return false;
  if (spares->arenas.size() >= kKeptWhenIdle && !spares->trimming) {
    try {
      os::startThread(trimUntilIdle);
    } catch (const Error&) {
      return false;
    }
    spares->trimming = true;
  }
  spares->arenas.push_back(arena);
  return true;
}

void freeArena(void*, void* arena, size_t size) {
  if (arena && (!isKept(size) || !keep(arena))) os::unmapPages(arena, size);
}

}  // namespace

void keepArenas(const os::Library& library) {
  struct PyObjectArenaAllocator {
    void* context;
    void* (*allocate)(void*, size_t);
    void (*free)(void*, void*, size_t);
  } allocator{nullptr, allocateArena, freeArena};
  spares->arenas.reserve(kMostKept);
  // Not in the stable ABI, so it may be missing.
  if (void* set = library.find("PyObject_SetArenaAllocator")) {
    reinterpret_cast<void (*)(PyObjectArenaAllocator*)>(set)(&allocator);
  }
}

}  // namespace pmc::node
