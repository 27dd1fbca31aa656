#pragma once

#include <optional>
#include <span>

#include "core/array.h"
#include "python/objects.h"

// The little of numpy's C interface that the bridge uses, which numpy 1 and 2 share. With any other version, arrays are
// made by calling the class, and read through the buffer protocol.
namespace pmc::py::numpy {

// The start of an ndarray.
struct Fields {
  PyObject head;
  std::byte* data;
  int rank;
  const Py_ssize_t* extents;
  const Py_ssize_t* strides;
  PyObject* base;
  PyObject* descriptor;
  int flags;
};

inline constexpr int kRowMajor = 0x1, kAligned = 0x100, kWritable = 0x400;

// Imports numpy on first use.
bool isInstalled();
PyObject* descriptorOf(DType dtype);

// An array over `data`, which `owner` exports as a buffer that starts at `start`. No strides means row-major.
Ref makeArray(const Array& array, std::span<const ptrdiff_t> byteStrides, Ref owner, const std::byte* start);

// Null for anything but an exact ndarray of a known version. Never imports numpy.
const Fields* fieldsOf(PyObject* object);
// Only for numpy's own descriptor of each type.
std::optional<DType> dtypeOf(const Fields& array);

}  // namespace pmc::py::numpy
