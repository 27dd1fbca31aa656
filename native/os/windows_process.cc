#ifdef _WIN32

#include <cstdio>
#include <cstdlib>
#include <memory>

#include "os/process.h"
#include "os/windows_text.h"

namespace pmc::os {
namespace {

constexpr DWORD kLongestText = 32768;

}  // namespace

ThreadId threadId() { return GetCurrentThreadId(); }

uintptr_t stackEnd() {
  ULONG_PTR end = 0, start = 0;
  GetCurrentThreadStackLimits(&end, &start);
  return end;
}

// Nothing needs them: there is no fork, and exit ends the other threads before it unloads libraries.
std::vector<ThreadId> runningThreads() { return {}; }

void atExit(void (*handler)(std::optional<int>)) {
  static void (*registered)(std::optional<int>) = handler;
  std::atexit([] { registered(std::nullopt); });
}

void exitAtOnce(int status) {
  std::fflush(nullptr);
  TerminateProcess(GetCurrentProcess(), static_cast<UINT>(status));
  std::_Exit(status);
}

std::optional<std::string> environmentVariable(const std::string& name) {
  std::wstring wideName = widen(name);
  std::unique_ptr<wchar_t[]> value(new wchar_t[kLongestText]);
  SetLastError(ERROR_SUCCESS);
  DWORD size = GetEnvironmentVariableW(wideName.c_str(), value.get(), kLongestText);
  if (size >= kLongestText || (size == 0 && GetLastError() != ERROR_SUCCESS)) return std::nullopt;
  return narrow({value.get(), size});
}

std::vector<std::string> environmentNames() {
  std::unique_ptr<wchar_t, decltype(&FreeEnvironmentStringsW)> block(GetEnvironmentStringsW(), FreeEnvironmentStringsW);
  std::vector<std::string> names;
  for (const wchar_t* next = block.get(); next && *next;) {
    std::wstring_view entry(next);
    if (entry[0] != L'=') names.push_back(narrow(entry.substr(0, entry.find(L'='))));
    next += entry.size() + 1;
  }
  return names;
}

// The system has a lock of its own.
void withEnvironmentLocked(const std::function<void()>& change) { change(); }

std::string workingDirectory() {
  std::unique_ptr<wchar_t[]> path(new wchar_t[kLongestText]);
  DWORD size = GetCurrentDirectoryW(kLongestText, path.get());
  return size < kLongestText ? narrow({path.get(), size}) : "";
}

}  // namespace pmc::os

#endif
