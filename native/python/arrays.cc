#include "python/arrays.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "python/binding.h"
#include "python/numpy.h"
#include "python/rules.h"

namespace pmc::py {
namespace {

// Memory of the core or of JavaScript, which Python sees as a buffer of bytes.
struct Memory {
  std::shared_ptr<Block> owner;
  std::byte* data;
  size_t size;
  bool readOnly;
  bool heldElsewhere = false;
};

// Memory of a Python object.
class ExportedBlock final : public Block {
 public:
  ExportedBlock(std::span<std::byte> extent, Ref view, Ref pin)
      : Block(extent.data(), extent.size()), view_(std::move(view)), pin_(std::move(pin)) {}

 private:
  Held view_;
  Held pin_;
};

Imported viewWithoutNumpy("pmc._convert.buffers", "view_without_numpy");

int exportMemory(PyObject* self, Py_buffer* view, int flags) {
  Memory& memory = *Boxed<Memory>::find(self);
  // numpy takes a null pointer as a request to allocate.
  alignas(kBlockAlignment) static std::byte nothing;
  return PyBuffer_FillInfo(view, self, memory.data ? memory.data : &nothing, static_cast<Py_ssize_t>(memory.size),
                           memory.readOnly, flags);
}

bool isNumpyArray(PyObject* object) {
  return numpy::fieldsOf(object) || ruleFor(object->ob_type, false).reading == Reading::NumpyArray;
}

// The object that owns the memory behind any number of views.
Ref rootOf(PyObject* object, bool& heldElsewhere) {
  static PyObject* const kBase = newString("base").release();
  static PyObject* const kObj = newString("obj").release();
  Ref root = Ref::borrow(object);
  for (;;) {
    PyObject* link = root.get()->ob_type == PyMemoryView_Type ? kObj : isNumpyArray(root.get()) ? kBase : nullptr;
    if (!link) {
      Memory* memory = Boxed<Memory>::find(root.get());
      heldElsewhere = heldElsewhere || (memory && memory->heldElsewhere);
      return root;
    }
    Ref next = checked(PyObject_GetAttr(root.get(), link));
    if (next.get() == Py_None) return root;
    heldElsewhere = heldElsewhere || next.get()->ob_refcnt > 2;  // the view's reference and ours
    root = std::move(next);
  }
}

// Stops the owner from moving its memory. numpy ignores exports when told `refcheck=False`, but never resizes an
// array with a weak reference; bytearray and mmap count their exports.
Ref pin(PyObject* root) {
  Ref guard = Ref::steal(isNumpyArray(root) ? PyWeakref_NewRef(root, nullptr) : PyMemoryView_FromObject(root));
  if (!guard) PyErr_Clear();
  return guard;
}

// Memory that came from outside keeps its first owner, or each round trip would add a link to a chain.
std::shared_ptr<Block> ownerOf(std::span<std::byte> extent, Ref view, PyObject* root) {
  if (Memory* memory = Boxed<Memory>::find(root)) return memory->owner;
  return std::make_shared<ExportedBlock>(extent, std::move(view), pin(root));
}

std::optional<DType> dtypeOfSize(std::initializer_list<DType> candidates, Py_ssize_t size) {
  for (DType dtype : candidates) {
    if (info(dtype).size == static_cast<size_t>(size)) return dtype;
  }
  return std::nullopt;
}

}  // namespace

bool StridedArray::isAligned() const { return reinterpret_cast<uintptr_t>(data) % info(dtype).alignment == 0; }

bool StridedArray::isRowMajor() const {
  if (std::find(shape.begin(), shape.end(), 0) != shape.end()) return true;
  auto expected = static_cast<ptrdiff_t>(info(dtype).size);
  for (size_t axis = shape.size(); axis-- > 0;) {
    if (shape[axis] != 1 && byteStrides[axis] != expected) return false;
    expected *= static_cast<ptrdiff_t>(shape[axis]);
  }
  return true;
}

std::span<std::byte> StridedArray::extent() const {
  ptrdiff_t first = 0;
  ptrdiff_t last = 0;
  for (size_t axis = 0; axis < shape.size(); axis++) {
    if (shape[axis] == 0) return {data, size_t{0}};
    ptrdiff_t reach = byteStrides[axis] * static_cast<ptrdiff_t>(shape[axis] - 1);
    (reach < 0 ? first : last) += reach;
  }
  return {data + first, static_cast<size_t>(last - first) + info(dtype).size};
}

std::optional<std::pair<DType, bool>> elementType(const Py_buffer& view) {
  using enum DType;
  std::string_view format = view.format ? view.format : "B";
  bool swapped = false;
  if (!format.empty() && std::strchr("@=<>!", format[0])) {
    swapped = std::endian::native == std::endian::little ? format[0] == '>' || format[0] == '!' : format[0] == '<';
    format.remove_prefix(1);
  }
  // The letter gives the kind and itemsize the width, which for `l` differs by platform.
  auto isOneOf = [&](std::string_view letters) { return format.size() == 1 && letters.find(format) != letters.npos; };
  std::optional<DType> dtype;
  if (isOneOf("?")) dtype = dtypeOfSize({Bool}, view.itemsize);
  if (isOneOf("bhilqn")) dtype = dtypeOfSize({Int8, Int16, Int32, Int64}, view.itemsize);
  if (isOneOf("BHILQNc")) dtype = dtypeOfSize({Uint8, Uint16, Uint32, Uint64}, view.itemsize);
  if (isOneOf("efd")) dtype = dtypeOfSize({Float16, Float32, Float64}, view.itemsize);
  if (isOneOf("FD") || format == "Zf" || format == "Zd") dtype = dtypeOfSize({Complex64, Complex128}, view.itemsize);
  if (!dtype) return std::nullopt;
  return std::pair(*dtype, swapped && view.itemsize > 1);
}

std::optional<StridedArray> shareMemory(PyObject* object) {
  // A memoryview of our own: its export cannot be released by anyone else.
  Ref view = Ref::steal(PyMemoryView_FromObject(object));
  if (!view) {
    if (object->ob_type == PyMemoryView_Type || !PyErr_ExceptionMatches(PyExc_Exception)) throw Raised();
    PyErr_Clear();
    return std::nullopt;
  }
  Buffer buffer(view.get(), PyBUF_RECORDS_RO);
  const Py_buffer& layout = buffer.view();
  auto element = elementType(layout);
  if (!element) return std::nullopt;
  StridedArray array{element->first,
                     {layout.shape, layout.shape + layout.ndim},
                     {layout.strides, layout.strides + layout.ndim},
                     static_cast<std::byte*>(layout.buf),
                     nullptr,
                     layout.readonly != 0,
                     element->second};
  Ref root = rootOf(object, array.heldElsewhere);
  array.owner = ownerOf(array.extent(), view, root.get());
  return array;
}

std::optional<Array> sharePlainArray(PyObject* object) {
  constexpr int kPlain = numpy::kRowMajor | numpy::kAligned | numpy::kWritable;
  const numpy::Fields* fields = numpy::isInstalled() ? numpy::fieldsOf(object) : nullptr;
  auto dtype =
      fields && (fields->flags & kPlain) == kPlain && fields->rank > 0 ? numpy::dtypeOf(*fields) : std::nullopt;
  if (!dtype) return std::nullopt;
  Array array{*dtype, {fields->extents, fields->extents + fields->rank}, fields->data, nullptr};
  if (array.count() == 0) return std::nullopt;
  Ref root = fields->base ? rootOf(object, array.heldElsewhere) : Ref::borrow(object);
  array.owner = ownerOf({array.data, array.byteSize()}, Ref::borrow(object), root.get());
  return array;
}

Array rowMajor(StridedArray source) {
  if (source.isRowMajor() && source.isAligned() && !source.swapped) {
    return Array{source.dtype, std::move(source.shape), source.data, std::move(source.owner), source.readOnly,
                 false,        source.heldElsewhere};
  }
  Array copy = gathered(source.dtype, source.shape, source.byteStrides, source.data);
  if (source.swapped) swapBytes(copy.dtype, copy.data, copy.byteSize());
  return copy;
}

Ref objectFor(const Array& array) {
  Ref memory = Boxed<Memory>::make({array.owner, array.data, array.byteSize(), array.readOnly, array.heldElsewhere});
  if (array.untyped) return checked(PyMemoryView_FromObject(memory.get()));
  if (numpy::isInstalled()) return numpy::makeArray(array, {}, std::move(memory), array.data);
  std::vector<Ref> extents;
  for (size_t extent : array.shape) extents.push_back(newInt(static_cast<int64_t>(extent)));
  return viewWithoutNumpy(memory.get(), newString(info(array.dtype).name).get(), newTuple(extents).get());
}

Ref stridedObjectFor(const Array& first, std::span<const ptrdiff_t> byteStrides) {
  if (!numpy::isInstalled()) return objectFor(gathered(first.dtype, first.shape, byteStrides, first.data));
  Block& block = *first.owner;
  Ref memory = Boxed<Memory>::make({first.owner, block.data(), block.size(), first.readOnly});
  return numpy::makeArray(first, byteStrides, std::move(memory), block.data());
}

Ref newScalar(DType dtype, const void* value) {
  if (!numpy::isInstalled()) return {};
  static Imported scalarFromBytes("pmc._convert.buffers", "scalar_from_bytes");
  return scalarFromBytes(numpy::descriptorOf(dtype),
                         newBytes({static_cast<const std::byte*>(value), info(dtype).size}).get());
}

void addArrays(PyObject* module) {
  Boxed<Memory>::define(module, "pmc._native.Memory", {{Py_bf_getbuffer, reinterpret_cast<void*>(exportMemory)}});
}

}  // namespace pmc::py
