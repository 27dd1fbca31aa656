#include "python/numpy.h"

#include <array>
#include <vector>

namespace pmc::py::numpy {
namespace {

// Places in numpy's table of functions.
constexpr size_t kVersion = 0, kNewFromDescriptor = 94, kSetBase = 282;
constexpr unsigned kFirstVersion = 0x01000009, kSecondVersion = 0x02000000;

struct Library {
  PyObject* arrayClass = nullptr;  // null when numpy is missing
  std::array<PyObject*, kDTypes.size()> descriptors{};
  void** functions = nullptr;
  bool isLoaded = false;
} library;

template <typename Signature>
Signature* function(void** table, size_t index) {
  return reinterpret_cast<Signature*>(table[index]);
}

void** functionsIn(PyObject* capsule) {
  auto* table = capsule == Py_None ? nullptr : static_cast<void**>(PyCapsule_GetPointer(capsule, nullptr));
  if (!table) PyErr_Clear();
  unsigned version = table ? function<unsigned()>(table, kVersion)() : 0;
  return version == kFirstVersion || version == kSecondVersion ? table : nullptr;
}

void load() {
  // (ndarray, descriptors in DType's order, capsule), or None. Kept for good.
  PyObject* parts = Imported("pmc._convert.buffers", "load_numpy")().release();
  library.isLoaded = true;
  if (parts == Py_None) return;
  library.arrayClass = PyTuple_GetItem(parts, 0);
  for (size_t i = 0; i < kDTypes.size(); i++) {
    library.descriptors[i] = PyTuple_GetItem(PyTuple_GetItem(parts, 1), static_cast<Py_ssize_t>(i));
  }
  library.functions = functionsIn(PyTuple_GetItem(parts, 2));
}

Ref tupleOfIntegers(const auto& numbers) {
  std::vector<Ref> items;
  for (auto number : numbers) items.push_back(newInt(static_cast<int64_t>(number)));
  return newTuple(items);
}

}  // namespace

bool isInstalled() {
  if (!library.isLoaded) load();
  return library.arrayClass;
}

PyObject* descriptorOf(DType dtype) { return library.descriptors[static_cast<size_t>(dtype)]; }

Ref makeArray(const Array& array, std::span<const ptrdiff_t> byteStrides, Ref owner, const std::byte* start) {
  // numpy takes a null pointer as a request to allocate.
  if (!library.functions || !array.data) {
    Ref strides = byteStrides.empty() ? none() : tupleOfIntegers(byteStrides);
    return call(library.arrayClass, {tupleOfIntegers(array.shape).get(), descriptorOf(array.dtype), owner.get(),
                                     newInt(array.data - start).get(), strides.get()});
  }
  static_assert(sizeof(size_t) == sizeof(Py_ssize_t));
  using Make = PyObject*(PyObject*, PyObject*, int, const size_t*, const ptrdiff_t*, void*, int, PyObject*);
  // Each of the two steals a reference.
  Ref made = checked(function<Make>(library.functions, kNewFromDescriptor)(
      library.arrayClass, Ref::borrow(descriptorOf(array.dtype)).release(), static_cast<int>(array.shape.size()),
      array.shape.data(), byteStrides.empty() ? nullptr : byteStrides.data(), array.data,
      array.readOnly ? 0 : kWritable, nullptr));
  check(function<int(PyObject*, PyObject*)>(library.functions, kSetBase)(made.get(), owner.release()));
  return made;
}

const Fields* fieldsOf(PyObject* object) {
  return library.functions && object->ob_type == library.arrayClass ? reinterpret_cast<const Fields*>(object) : nullptr;
}

std::optional<DType> dtypeOf(const Fields& array) {
  for (size_t i = kDTypes.size(); i-- > 0;) {
    if (library.descriptors[i] == array.descriptor) return static_cast<DType>(i);
  }
  return std::nullopt;
}

}  // namespace pmc::py::numpy
