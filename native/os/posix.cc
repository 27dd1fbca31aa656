#ifndef _WIN32

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <mach/mach.h>
#endif

#include "core/error.h"
#include "os/linking.h"
#include "os/os.h"
#include "os/signals.h"

namespace pmc::os {
namespace {

constexpr size_t kStackSize = size_t{8} << 20;
bool forkedChild = false;

void* runThread(void* argument) {
  std::unique_ptr<std::function<void()>> body(static_cast<std::function<void()>*>(argument));
  (*body)();
  return nullptr;
}

void afterForkInChild() {
  forkedChild = true;
  dropHostHandlers();
}

}  // namespace

Library Library::openGlobal(const std::string& path) {
  // libpython may bring in zstd, which newer Nodes export too. Bound to theirs, it would keep OpenSSL from being
  // isolated.
  loadIsolated(path, RTLD_GLOBAL);
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (!handle) throw Error(dlerror());
  return Library(handle);
}

Library Library::hostPython() { return Library(RTLD_DEFAULT); }

void* Library::find(const char* symbol) const { return dlsym(handle_, symbol); }

void startThread(std::function<void()> body) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackSize);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  auto owned = std::make_unique<std::function<void()>>(std::move(body));
  pthread_t thread;
  int status = pthread_create(&thread, &attributes, runThread, owned.get());
  pthread_attr_destroy(&attributes);
  if (status != 0) throw Error(std::string("cannot start a thread: ") + std::strerror(status), ErrorKind::Range);
  owned.release();
}

struct Thread::Handle {
  pthread_t thread;
};

Thread Thread::current() {
  Thread result;
  result.handle_ = std::make_shared<Handle>(Handle{pthread_self()});
  return result;
}

std::chrono::nanoseconds Thread::cpuTime() const {
  using std::chrono::seconds;
#ifdef __APPLE__
  thread_basic_info_data_t usage{};
  mach_msg_type_number_t count = THREAD_BASIC_INFO_COUNT;
  thread_info(pthread_mach_thread_np(handle_->thread), THREAD_BASIC_INFO, reinterpret_cast<thread_info_t>(&usage),
              &count);
  return seconds(usage.user_time.seconds) + std::chrono::microseconds(usage.user_time.microseconds);
#else
  clockid_t clock;
  timespec used{};
  if (pthread_getcpuclockid(handle_->thread, &clock) == 0) clock_gettime(clock, &used);
  return seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
#endif
}

void keepingInterruptHandler(const std::function<void()>& action) {
  struct Saved {
    struct sigaction handler{};
    Saved() { sigaction(SIGINT, nullptr, &handler); }
    ~Saved() { sigaction(SIGINT, &handler, nullptr); }
  } saved;
  action();
}

void watchForks() { pthread_atfork(nullptr, nullptr, afterForkInChild); }

bool isForkedChild() { return forkedChild; }

void preferHugePages([[maybe_unused]] void* memory, [[maybe_unused]] size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePage = size_t{2} << 20;
  if (size >= 2 * kHugePage && std::align(kHugePage, kHugePage, memory, size)) {
    madvise(memory, size - size % kHugePage, MADV_HUGEPAGE);
  }
#endif
}

void returnFreeMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

size_t residentMemory() {
#ifdef __APPLE__
  mach_task_basic_info_data_t usage{};
  mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
  task_info(mach_task_self(), MACH_TASK_BASIC_INFO, reinterpret_cast<task_info_t>(&usage), &count);
  return usage.resident_size;
#else
  static const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  char text[128] = {};
  size_t resident = 0;
  size_t shared = 0;
  if (pread(file, text, sizeof text - 1, 0) <= 0 || std::sscanf(text, "%*u %zu %zu", &resident, &shared) != 2) return 0;
  return (resident - shared) * static_cast<size_t>(sysconf(_SC_PAGESIZE));
#endif
}

}  // namespace pmc::os

#endif
