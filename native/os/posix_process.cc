#ifndef _WIN32

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <span>

#ifdef __APPLE__
#include <crt_externs.h>
#include <mach/mach.h>
#else
#include <sys/syscall.h>
#endif

#include "os/os.h"
#include "os/process.h"

namespace pmc::os {
namespace {

// The environment's array moves when JavaScript adds a variable. This is Node's own lock, where there is one.
class EnvironmentLock {
 public:
  EnvironmentLock() {
    if (mutex_) pthread_mutex_lock(mutex_);
  }
  EnvironmentLock(const EnvironmentLock&) = delete;
  EnvironmentLock& operator=(const EnvironmentLock&) = delete;
  ~EnvironmentLock() {
    if (mutex_) pthread_mutex_unlock(mutex_);
  }

 private:
  static pthread_mutex_t* find() {
    if (isForkedChild()) return nullptr;  // its holder may not have come along
    static void* mutex = dlsym(RTLD_DEFAULT, "_ZN4node11per_process13env_var_mutexE");
    static pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
    return mutex ? static_cast<pthread_mutex_t*>(mutex) : &own;
  }
  pthread_mutex_t* mutex_ = find();
};

char** environmentEntries() {
#ifdef __APPLE__
  return *_NSGetEnviron();
#else
  return environ;
#endif
}

}  // namespace

#ifdef __APPLE__

ThreadId threadId() {
  uint64_t id = 0;
  pthread_threadid_np(nullptr, &id);
  return id;
}

uintptr_t stackEnd() {
  return reinterpret_cast<uintptr_t>(pthread_get_stackaddr_np(pthread_self())) -
         pthread_get_stacksize_np(pthread_self());
}

std::vector<ThreadId> runningThreads() {
  std::vector<ThreadId> running;
  thread_act_array_t threads = nullptr;
  mach_msg_type_number_t count = 0;
  if (task_threads(mach_task_self(), &threads, &count) != KERN_SUCCESS) return running;
  for (thread_act_t thread : std::span(threads, count)) {
    thread_basic_info_data_t state{};
    thread_identifier_info_data_t identity{};
    mach_msg_type_number_t stateSize = THREAD_BASIC_INFO_COUNT;
    mach_msg_type_number_t identitySize = THREAD_IDENTIFIER_INFO_COUNT;
    thread_info(thread, THREAD_BASIC_INFO, reinterpret_cast<thread_info_t>(&state), &stateSize);
    thread_info(thread, THREAD_IDENTIFIER_INFO, reinterpret_cast<thread_info_t>(&identity), &identitySize);
    if (state.run_state == TH_STATE_RUNNING && identity.thread_id != threadId()) running.push_back(identity.thread_id);
    mach_port_deallocate(mach_task_self(), thread);
  }
  vm_deallocate(mach_task_self(), reinterpret_cast<vm_address_t>(threads), count * sizeof *threads);
  return running;
}

#else

ThreadId threadId() { return static_cast<ThreadId>(syscall(SYS_gettid)); }

uintptr_t stackEnd() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return UINTPTR_MAX;
  void* end = nullptr;
  size_t size = 0;
  pthread_attr_getstack(&attributes, &end, &size);
  pthread_attr_destroy(&attributes);
#ifndef __GLIBC__
  // musl counts only what the main thread has used so far. The limit covers the arguments too, which get up to a
  // quarter.
  if (rlimit limit{}; threadId() == static_cast<ThreadId>(getpid()) && getrlimit(RLIMIT_STACK, &limit) == 0) {
    return reinterpret_cast<uintptr_t>(end) + size - std::min<rlim_t>(limit.rlim_cur, rlim_t{1} << 30) / 4 * 3;
  }
#endif
  return reinterpret_cast<uintptr_t>(end);
}

std::vector<ThreadId> runningThreads() {
  std::vector<ThreadId> running;
  auto closeFolder = [](DIR* folder) { closedir(folder); };
  std::unique_ptr<DIR, decltype(closeFolder)> tasks(opendir("/proc/self/task"));
  while (const dirent* task = tasks ? readdir(tasks.get()) : nullptr) {
    ThreadId id = std::strtoull(task->d_name, nullptr, 10);
    if (id == 0 || id == threadId()) continue;
    int file = openat(dirfd(tasks.get()), (std::to_string(id) + "/stat").c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) continue;
    char text[64] = {};  // "id (name) state ..."
    const char* nameEnd = read(file, text, sizeof text - 3) > 0 ? std::strrchr(text, ')') : nullptr;
    close(file);
    if (nameEnd && (nameEnd[2] == 'R' || nameEnd[2] == 'D')) running.push_back(id);
  }
  return running;
}

#endif

void atExit(void (*handler)(std::optional<int>)) {
  static void (*registered)(std::optional<int>) = handler;
#ifdef __GLIBC__
  on_exit([](int status, void*) { registered(status); }, nullptr);
  // Bun ends this way.
  std::at_quick_exit([] { registered(std::nullopt); });
#else
  std::atexit([] { registered(std::nullopt); });
#endif
}

void exitAtOnce(int status) {
  // Node's own exit handler takes the terminal out of raw mode, and makes inherited pipes blocking again.
  if (void* reset = dlsym(RTLD_DEFAULT, "_ZN4node10ResetStdioEv")) reinterpret_cast<void (*)()>(reset)();
  // Flushing waits for a stream that another thread is blocked on.
  try {
    startThread([status] {
      sleep(1);
      _exit(status);
    });
  } catch (const std::exception&) {
    _exit(status);
  }
  std::fflush(nullptr);
  _exit(status);
}

std::optional<std::string> environmentVariable(const std::string& name) {
  EnvironmentLock lock;
  const char* value = std::getenv(name.c_str());
  return value ? std::optional<std::string>(value) : std::nullopt;
}

std::vector<std::string> environmentNames() {
  EnvironmentLock lock;
  std::vector<std::string> names;
  for (char** entry = environmentEntries(); entry && *entry; entry++) {
    const char* end = std::strchr(*entry, '=');
    if (end && end != *entry) names.emplace_back(*entry, static_cast<size_t>(end - *entry));
  }
  return names;
}

void withEnvironmentLocked(const std::function<void()>& change) {
  EnvironmentLock lock;
  change();
}

std::string workingDirectory() {
  char path[PATH_MAX];
  return getcwd(path, sizeof path) ? path : "";
}

}  // namespace pmc::os

#endif
