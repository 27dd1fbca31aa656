#ifdef _WIN32

// clang-format off: psapi.h needs windows.h first.
#include <windows.h>
#include <psapi.h>
// clang-format on
#include <process.h>
#include <signal.h>

#include "core/error.h"
#include "os/os.h"
#include "os/windows_runtime.h"
#include "os/windows_text.h"

namespace pmc::os {
namespace {

constexpr unsigned kStackSize = 8u << 20;

unsigned __stdcall runThread(void* argument) {
  std::unique_ptr<std::function<void()>> body(static_cast<std::function<void()>*>(argument));
  (*body)();
  return 0;
}

}  // namespace

Library Library::openGlobal(const std::string& path) {
  HMODULE module = LoadLibraryExW(widen(path).c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
  if (!module) throw Error("cannot load " + path + ": Windows error " + std::to_string(GetLastError()));
  return Library(module);
}

Library Library::hostPython() {
  for (int minor = 11; minor < 100; minor++) {
    if (HMODULE module = GetModuleHandleA(("python3" + std::to_string(minor) + ".dll").c_str())) return Library(module);
  }
  return Library(GetModuleHandleA(nullptr));
}

void* Library::find(const char* symbol) const {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle_), symbol));
}

void startThread(std::function<void()> body) {
  auto owned = std::make_unique<std::function<void()>>(std::move(body));
  uintptr_t thread =
      _beginthreadex(nullptr, kStackSize, runThread, owned.get(), STACK_SIZE_PARAM_IS_A_RESERVATION, nullptr);
  if (!thread) throw Error("cannot start a thread", ErrorKind::Range);
  owned.release();
  CloseHandle(reinterpret_cast<HANDLE>(thread));
}

struct Thread::Handle {
  HANDLE thread = OpenThread(THREAD_QUERY_LIMITED_INFORMATION, FALSE, GetCurrentThreadId());
  ~Handle() { CloseHandle(thread); }
};

Thread Thread::current() {
  Thread result;
  result.handle_ = std::make_shared<Handle>();
  return result;
}

std::chrono::nanoseconds Thread::cpuTime() const {
  FILETIME created{}, exited{}, kernel{}, user{};
  GetThreadTimes(handle_->thread, &created, &exited, &kernel, &user);
  return std::chrono::nanoseconds(((static_cast<long long>(user.dwHighDateTime) << 32) | user.dwLowDateTime) * 100);
}

void keepingInterruptHandler(const std::function<void()>& action) {
  struct Saved {
    SignalHandler handler = setPythonsSignalHandler(SIGINT, SIG_DFL);
    ~Saved() { setPythonsSignalHandler(SIGINT, handler); }
  } saved;
  action();
}

void watchForks() {}

bool isForkedChild() { return false; }

void preferHugePages(void*, size_t) {}

void returnFreeMemory() {}

size_t residentMemory() {
  PROCESS_MEMORY_COUNTERS usage{};
  GetProcessMemoryInfo(GetCurrentProcess(), &usage, sizeof usage);
  return usage.WorkingSetSize;
}

}  // namespace pmc::os

#endif
