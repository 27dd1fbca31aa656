#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "core/dtype.h"

namespace pmc {

// Keeps a run of memory alive, whoever allocated it. The last holder may let go on any thread.
class Block {
 public:
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  virtual ~Block() = default;

  std::byte* data() const { return data_; }
  size_t size() const { return size_; }

 protected:
  Block(void* data, size_t size) : data_(static_cast<std::byte*>(data)), size_(size) {}

 private:
  std::byte* data_;
  size_t size_;
};

inline constexpr size_t kBlockAlignment = 64;
inline constexpr size_t kMaxDimensions = 64;

// Uninitialised memory aligned to kBlockAlignment. Throws Error when there is none to be had.
std::shared_ptr<Block> allocateBlock(size_t size);

// The core makes no system calls. Its host may name a function that advises the system about each new block.
inline std::atomic<void (*)(void* memory, size_t size)> adviseOnBlocks = nullptr;

// Elements in row-major order, aligned and in native byte order, somewhere inside `owner`.
struct Array {
  DType dtype = DType::Uint8;
  std::vector<size_t> shape;
  std::byte* data = nullptr;
  std::shared_ptr<Block> owner;
  bool readOnly = false;
  // An ArrayBuffer or DataView: bytes with no element type, which Python sees as a memoryview.
  bool untyped = false;
  // Others hold this memory too, so letting go of `owner` will not free it. Only a hint, for collectors.
  bool heldElsewhere = false;

  // Uninitialised. Throws Error when the size overflows.
  static Array allocate(DType dtype, std::vector<size_t> shape);

  size_t count() const;
  size_t byteSize() const { return count() * info(dtype).size; }
  // A writable copy in a block of its own.
  Array copy() const;
};

// A row-major copy of elements that lie `byteStrides` apart.
Array gathered(DType dtype, const std::vector<size_t>& shape, std::span<const ptrdiff_t> byteStrides,
               const std::byte* first);

// The product of the extents. Throws Error for a shape that no array could have, even an empty one.
size_t checkedCount(const std::vector<size_t>& shape);

// Between big- and little-endian.
void swapBytes(DType dtype, std::byte* data, size_t size);

}  // namespace pmc
