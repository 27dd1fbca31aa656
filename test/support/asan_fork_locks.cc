// Preloaded by scripts/test-sanitize.js. Before GCC 14, AddressSanitizer does not take its own locks around a fork, so
// a child hangs in malloc if another thread was in it. The functions that take them are not exported: the build gives
// each one's distance from __asan_init.
#include <pthread.h>

#include <cstdint>

extern "C" void __asan_init();

namespace {

void call(intptr_t distance) { reinterpret_cast<void (*)()>(reinterpret_cast<intptr_t>(&__asan_init) + distance)(); }

void lock() {
  call(LOCK_THREADS);
  call(LOCK_ALLOCATOR);
  call(LOCK_STACKS);
}

void unlock() {
  call(UNLOCK_STACKS);
  call(UNLOCK_ALLOCATOR);
  call(UNLOCK_THREADS);
}

// Registered before any other handler, so these run nearest to the fork, and the others may allocate.
[[maybe_unused]] const int registered = pthread_atfork(lock, unlock, unlock);

}  // namespace
