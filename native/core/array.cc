#include "core/array.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>
#include <string>

#include "core/error.h"

namespace pmc {
namespace {

struct AlignedFree {
  void operator()(void* memory) const { ::operator delete(memory, std::align_val_t{kBlockAlignment}); }
};
using AlignedMemory = std::unique_ptr<void, AlignedFree>;

class OwnedBlock final : public Block {
 public:
  OwnedBlock(AlignedMemory memory, size_t size) : Block(memory.get(), size), memory_(std::move(memory)) {}

 private:
  AlignedMemory memory_;
};

}  // namespace

std::shared_ptr<Block> allocateBlock(size_t size) {
  AlignedMemory memory;
  if (size <= PTRDIFF_MAX) memory.reset(::operator new(size, std::align_val_t{kBlockAlignment}, std::nothrow));
  if (!memory) throw Error("cannot allocate " + std::to_string(size) + " bytes", ErrorKind::Range);
  if (auto advise = adviseOnBlocks.load(std::memory_order_relaxed)) advise(memory.get(), size);
  return std::make_shared<OwnedBlock>(std::move(memory), size);
}

Array gathered(DType dtype, const std::vector<size_t>& shape, std::span<const ptrdiff_t> byteStrides,
               const std::byte* first) {
  Array copy = Array::allocate(dtype, shape);
  std::byte* next = copy.data;
  auto gather = [&](auto& self, size_t axis, const std::byte* from) -> void {
    if (axis == shape.size()) {
      next = std::copy_n(from, info(dtype).size, next);
      return;
    }
    for (size_t i = 0; i < shape[axis]; i++) self(self, axis + 1, from + static_cast<ptrdiff_t>(i) * byteStrides[axis]);
  };
  if (copy.count() > 0) gather(gather, 0, first);
  return copy;
}

size_t checkedCount(const std::vector<size_t>& shape) {
  // Below 2^53, which JavaScript counts exactly, with room for the size of an element.
  constexpr uint64_t kLargest = uint64_t{1} << 48;
  uint64_t nonZero = 1;
  for (size_t extent : shape) {
    if (extent > kLargest / nonZero)
      throw Error("expected a shape that fits in memory, found a larger one", ErrorKind::Range);
    nonZero *= std::max<size_t>(extent, 1);
  }
  return std::find(shape.begin(), shape.end(), 0) == shape.end() ? nonZero : 0;
}

void swapBytes(DType dtype, std::byte* data, size_t size) {
  size_t width = info(dtype).alignment;
  for (std::byte* part = data; part < data + size; part += width) std::reverse(part, part + width);
}

Array Array::allocate(DType dtype, std::vector<size_t> shape) {
  size_t size = checkedCount(shape) * info(dtype).size;
  auto block = allocateBlock(size);
  std::byte* data = block->data();
  return Array{dtype, std::move(shape), data, std::move(block)};
}

size_t Array::count() const {
  size_t product = 1;
  for (size_t extent : shape) product *= extent;
  return product;
}

Array Array::copy() const {
  Array result = allocate(dtype, shape);
  if (size_t size = byteSize()) std::memcpy(result.data, data, size);
  result.untyped = untyped;
  return result;
}

}  // namespace pmc
