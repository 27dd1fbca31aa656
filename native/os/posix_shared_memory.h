#pragma once

#include <sys/types.h>

#include "core/error.h"
#include "os/shared_memory.h"

// Linux has memory with no name. The tests define this there too, to run what macOS runs.
#if !defined(__linux__) && !defined(PMC_NAMED_SHARED_MEMORY)
#define PMC_NAMED_SHARED_MEMORY
#endif

// What linux_shared_memory.cc and named_shared_memory.cc have in common.
namespace pmc::os {

// From errno.
Error sharedMemoryError(const char* action);
Error sharedMemoryGone();

class Descriptor {
 public:
  // Throws for the result of a call that failed.
  Descriptor(int number, const char* action);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_;
};

// A part of a file. It needs no descriptor once it is made.
class MappedMemory : public SharedMemory {
 public:
  MappedMemory(std::string address, const Descriptor& file, off_t offset, size_t size);
  ~MappedMemory() override;

  void* data() const override { return data_; }

 private:
  size_t size_;
  void* data_;
};

}  // namespace pmc::os
