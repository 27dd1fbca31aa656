#include "python/arenas.h"

#include <chrono>
#include <mutex>
#include <thread>
#include <vector>

#include "core/error.h"
#include "core/lasting.h"
#include "python/binding.h"

namespace pmc::py {
namespace {

constexpr size_t kArenaSize = size_t{1} << 20;
constexpr size_t kMostKept = 256;
constexpr size_t kKeptWhenIdle = 4;
constexpr std::chrono::seconds kKeptFor{1};

struct PyObjectArenaAllocator {
  void* context;
  void* (*allocate)(void*, size_t);
  void (*free)(void*, void*, size_t);
};

// Python's own, which has made the arenas that exist already.
PyObjectArenaAllocator original;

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
      original.free(original.context, spares->arenas.back(), kArenaSize);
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
  return original.allocate(original.context, size);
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
  if (arena && (!isKept(size) || !keep(arena))) original.free(original.context, arena, size);
}

Ref keepArenasOfHost(Args) {
  keepArenas(os::Library::hostPython());
  return none();
}

}  // namespace

void keepArenas(const os::Library& library) {
  using Accessor = void (*)(PyObjectArenaAllocator*);
  // Not in the stable ABI, so they may be missing.
  auto get = reinterpret_cast<Accessor>(library.find("PyObject_GetArenaAllocator"));
  auto set = reinterpret_cast<Accessor>(library.find("PyObject_SetArenaAllocator"));
  if (!get || !set || original.allocate) return;
  spares->arenas.reserve(kMostKept);
  get(&original);
  PyObjectArenaAllocator keeping{nullptr, allocateArena, freeArena};
  set(&keeping);
}

void addArenas(PyObject* module) { addFunction<keepArenasOfHost>(module, "keep_arenas"); }

}  // namespace pmc::py
