#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace pmc::os {

// Memory that other processes of the same user can map by its address. On Linux and Windows it has no name in any
// file system, so nothing is left when the last process goes, however it goes.
class SharedMemory {
 public:
  // Zeroed. Both throw Error. An address can be opened for as long as its creator keeps the memory.
  static std::unique_ptr<SharedMemory> create(size_t size);
  static std::unique_ptr<SharedMemory> open(const std::string& address, size_t size);

  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  void* data() const { return data_; }
  // Without spaces.
  const std::string& address() const { return address_; }

 private:
  explicit SharedMemory(size_t size) : size_(size ? size : 1) {}

  void* data_ = nullptr;
  size_t size_;
  std::string address_;
  intptr_t handle_ = -1;
};

// Ends this process as soon as the other end of a pipe closes, whatever its own threads are doing.
void exitWhenClosed(int descriptor);

}  // namespace pmc::os
