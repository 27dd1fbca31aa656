#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace pmc::os {

// Memory that other processes of the same user can map by its address, for as long as its creator keeps it.
class SharedMemory {
 public:
  // Zeroed, to lend: the content may end with this object, whoever still maps it. Throws Error.
  static std::unique_ptr<SharedMemory> create(size_t size);
  // Zeroed, to give away: it lasts while anyone maps it. Null when the system has none to spare.
  static std::unique_ptr<SharedMemory> createToGive(size_t size);
  // Throws Error.
  static std::unique_ptr<SharedMemory> open(const std::string& address, size_t size);
  // For a process that has ended. On Linux and Windows none leaves anything, however it ends.
  static void removeLeftBy(int process);

  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  virtual ~SharedMemory() = default;

  virtual void* data() const = 0;
  // Without spaces, and never used again by its process.
  const std::string& address() const { return address_; }

 protected:
  explicit SharedMemory(std::string address) : address_(std::move(address)) {}

 private:
  std::string address_;
};

// Ends this process as soon as the other end of a pipe closes, whatever its own threads are doing.
// The process group that it leads gets SIGTERM, unless a byte came through the pipe first.
void exitWhenClosed(int descriptor);

}  // namespace pmc::os
