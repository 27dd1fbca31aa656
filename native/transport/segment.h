#pragma once

#include <memory>
#include <string>

#include "core/array.h"
#include "os/shared_memory.h"

namespace pmc::transport {

// A block that other processes can map.
class Segment final : public Block {
 public:
  // Arrays inside a shared segment cross as references to it. Any other segment carries one copy, once.
  static std::shared_ptr<Segment> create(size_t size, bool isShared);
  // A shared one stays mapped until forget(), because touching its pages afresh would cost as much as a copy.
  static std::shared_ptr<Segment> open(const std::string& address, size_t size, bool isShared);
  static void forget(const std::string& address);
  // The shared segment that the array lies in, if any.
  static std::shared_ptr<Segment> containing(const Array& array);

  Segment(std::unique_ptr<os::SharedMemory> memory, size_t size)
      : Block(memory->data(), size), memory_(std::move(memory)) {}
  ~Segment() override;

  const std::string& address() const { return memory_->address(); }

 private:
  std::unique_ptr<os::SharedMemory> memory_;
};

}  // namespace pmc::transport
