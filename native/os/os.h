#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>

// Every operating-system call of the bridge. posix.cc and windows.cc implement it.
namespace pmc::os {

// A shared library, never unloaded.
class Library {
 public:
  // Its symbols become visible to libraries loaded later, as Python's extension modules need. Throws Error.
  static Library openGlobal(const std::string& path);
  // The Python that is running this process.
  static Library hostPython();

  void* find(const char* symbol) const;

 private:
  explicit Library(void* handle) : handle_(handle) {}
  void* handle_;
};

// A detached thread with a stack as large as a main thread's. Throws Error.
void startThread(std::function<void()> body);

// A thread as other threads see it. Valid while that thread runs.
class Thread {
 public:
  static Thread current();
  std::chrono::nanoseconds cpuTime() const;

 private:
  struct Handle;
  std::shared_ptr<Handle> handle_;
};

// Runs `action`, then puts back whatever handled Ctrl+C before.
void keepingInterruptHandler(const std::function<void()>& action);

// After this, isForkedChild() tells a fork's child, in which termination signals act as in any new process.
void watchForks();
bool isForkedChild();

// A hint for fresh memory that is about to be filled. Page faults otherwise cost more than the copy.
void preferHugePages(void* memory, size_t size);

// Asks the allocator to give what is free back to the system.
void returnFreeMemory();

// Bytes in physical memory, less files and shared mappings where the system tells them apart.
size_t residentMemory();

}  // namespace pmc::os
