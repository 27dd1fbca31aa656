#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

// The state of the whole process, and its end. posix_process.cc and windows_process.cc implement it.
namespace pmc::os {

// As `threading.get_native_id` has it.
using ThreadId = uint64_t;
ThreadId threadId();

// The lowest address that this thread's stack can reach, or the highest of all where the system does not tell.
uintptr_t stackEnd();

// The other threads that use a processor or a disk, or wait for one. Empty where the system does not tell.
std::vector<ThreadId> runningThreads();

// As atexit. The status is given where the system tells it.
void atExit(void (*handler)(std::optional<int> status));

// Ends the process without the destructors of its libraries, but with C's streams flushed and the terminal restored.
[[noreturn]] void exitAtOnce(int status);

// Text is UTF-8 on Windows, and the system's own bytes elsewhere.
std::optional<std::string> environmentVariable(const std::string& name);
std::vector<std::string> environmentNames();
// Neither of those runs meanwhile. Node takes this lock itself to change a variable, and other runtimes need to be
// told.
void withEnvironmentLocked(const std::function<void()>& change);
// Empty if it has been removed.
std::string workingDirectory();

}  // namespace pmc::os
