#pragma once

#include <optional>
#include <vector>

#include "core/array.h"
#include "python/objects.h"

// Numeric memory, shared in both directions.
namespace pmc::py {

// The memory of a Python object, laid out as it is.
struct StridedArray {
  DType dtype;
  std::vector<size_t> shape;
  std::vector<ptrdiff_t> byteStrides;
  std::byte* data;
  std::shared_ptr<Block> owner;
  bool readOnly;
  bool swapped;                // not in native byte order
  bool heldElsewhere = false;  // the base of a view has other holders

  bool isAligned() const;
  bool isRowMajor() const;
  // From the lowest element to the highest.
  std::span<std::byte> extent() const;
};

// Nothing when the object exports no buffer, or one of elements that no DType describes.
std::optional<StridedArray> shareMemory(PyObject* object);

// The usual numpy array, which is row-major, aligned and writable, with less work. Nothing for any other.
std::optional<Array> sharePlainArray(PyObject* object);

// The same memory where the layout allows, else one copy.
Array rowMajor(StridedArray source);

// A numpy array over the same memory, or a memoryview where numpy is missing or the array is untyped.
Ref objectFor(const Array& array);

// Likewise for Writer::stridedArray. Without numpy, a copy.
Ref stridedObjectFor(const Array& first, std::span<const ptrdiff_t> byteStrides);

// A numpy scalar. Null where numpy is missing.
Ref newScalar(DType dtype, const void* value);

// The type of the elements in a buffer, and whether their bytes are swapped.
std::optional<std::pair<DType, bool>> elementType(const Py_buffer& view);

void addArrays(PyObject* module);

}  // namespace pmc::py
