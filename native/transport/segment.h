#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/array.h"
#include "os/shared_memory.h"

namespace pmc::transport {

// A block that other processes can map. One process owns it, and transport/peer.h says for how long.
class Segment final : public Block {
 public:
  enum class Kind : uint8_t {
    // Ours. An array inside it crosses as a loan, or to another machine as a copy.
    SharedArray,
    // Likewise, but it promises that a worker's writes show, so no writable copy may stand in for it.
    SharedVector,
    // Another process's SharedArray or SharedVector.
    Borrowed,
    // Carries one array once, and then belongs to the receiver.
    Copy,
  };

  // Hears that a segment is gone, on whichever thread dropped it.
  class Watcher {
   public:
    virtual void onFreed(const std::string& address) = 0;

   protected:
    ~Watcher() = default;
  };

  // Zeros, in a segment of their own. Throws Error.
  static Array allocate(Kind kind, DType dtype, std::vector<size_t> shape);
  // Null when the system has none to spare.
  static std::shared_ptr<Segment> copyOf(const Array& array);
  // Throws Error.
  static std::shared_ptr<Segment> open(Kind kind, const std::string& address, size_t size);
  // These two find any but a Copy, or give null.
  static std::shared_ptr<Segment> at(const std::string& address);
  static std::shared_ptr<Segment> containing(const Array& array);
  // The bytes in this process's own segments, for a collector. Mappings are scarce too, so a small one counts for more.
  static size_t weightOfAll();

  Segment(Kind kind, std::unique_ptr<os::SharedMemory> memory, size_t size);
  ~Segment() override;

  Kind kind() const { return kind_; }
  bool isOursToLend() const { return kind_ == Kind::SharedArray || kind_ == Kind::SharedVector; }
  const std::string& address() const { return memory_->address(); }
  void watch(std::weak_ptr<Watcher> watcher);

 private:
  Kind kind_;
  std::unique_ptr<os::SharedMemory> memory_;
  std::mutex mutex_;
  std::vector<std::weak_ptr<Watcher>> watchers_;
};

}  // namespace pmc::transport
