#include "python/arrow/validation.h"

#include <algorithm>

namespace pmc::py::arrow {
namespace {

constexpr int32_t kLongestInline = 12;

// Without overflow.
bool holds(size_t available, size_t count, size_t width) { return width == 0 || count <= available / width; }

template <typename Offset>
bool offsetsFit(const Bytes& offsets, size_t length, size_t limit) {
  if (!holds(offsets.size, length + 1, sizeof(Offset))) return false;
  // With no branch, so that compilers vectorize it.
  unsigned falls = offsets.item<Offset>(0) < 0;
  for (size_t row = 0; row < length; row++) falls |= offsets.item<Offset>(row + 1) < offsets.item<Offset>(row);
  return !falls && static_cast<size_t>(offsets.item<Offset>(length)) <= limit;
}

template <typename Index>
bool indicesFit(const Column& column) {
  size_t count = column.dictionary->length;
  for (size_t row = 0; row < column.length; row++) {
    if (static_cast<uint64_t>(column.buffers[0].item<Index>(row)) >= count && column.isValid(row)) return false;
  }
  return true;
}

template <typename Signed>
bool indicesFit(const Field& field, const Column& column) {
  return field.isUnsigned() ? indicesFit<std::make_unsigned_t<Signed>>(column) : indicesFit<Signed>(column);
}

// A view is a size, then up to 12 bytes, or else a prefix, a buffer's number and an offset.
bool viewsFit(const Column& column) {
  const Bytes& views = column.buffers[0];
  for (size_t row = 0; row < column.length; row++) {
    int64_t size = views.item<int32_t>(4 * row);
    if ((size >= 0 && size <= kLongestInline) || !column.isValid(row)) continue;
    size_t buffer = size_t{views.item<uint32_t>(4 * row + 2)} + 1;
    int64_t start = views.item<int32_t>(4 * row + 3);
    if (size < 0 || start < 0 || buffer >= column.buffers.size()) return false;
    if (static_cast<size_t>(start + size) > column.buffers[buffer].size) return false;
  }
  return true;
}

bool unionFits(const Field& field, const Column& column) {
  bool isDense = field.layout == Layout::DenseUnion;
  if (column.buffers.size() != (isDense ? 2u : 1u) || column.buffers[0].size < column.length) return false;
  if (isDense && !holds(column.buffers[1].size, column.length, 4)) return false;
  for (size_t row = 0; row < column.length; row++) {
    auto id = std::ranges::find(field.typeIds, column.buffers[0].item<int8_t>(row));
    size_t item = isDense ? column.buffers[1].item<uint32_t>(row) : row;
    if (id == field.typeIds.end() || item >= column.children[id - field.typeIds.begin()].length) return false;
  }
  return true;
}

bool valuesFit(const Field& field, const Column& column) {
  const auto& buffers = column.buffers;
  size_t length = column.length;
  auto rangesFit = field.width == 4 ? offsetsFit<int32_t> : offsetsFit<int64_t>;
  auto childrenHold = [&](size_t width) {
    return std::ranges::all_of(column.children,
                               [&](const Column& child) { return holds(child.length, length, width); });
  };
  switch (field.layout) {
    case Layout::Null:
      return buffers.empty();
    case Layout::Bits:
      return buffers.size() == 1 && buffers[0].size >= bytesForBits(length);
    case Layout::Fixed:
      if (buffers.size() != 1 || !holds(buffers[0].size, length, field.width)) return false;
      return !field.dictionary  ? true
             : field.width == 1 ? indicesFit<int8_t>(field, column)
             : field.width == 2 ? indicesFit<int16_t>(field, column)
             : field.width == 4 ? indicesFit<int32_t>(field, column)
                                : indicesFit<int64_t>(field, column);
    case Layout::View:
      return !buffers.empty() && holds(buffers[0].size, length, kViewSize) && viewsFit(column);
    case Layout::Binary:
      return buffers.size() == 2 && rangesFit(buffers[0], length, buffers[1].size);
    case Layout::List:
      return buffers.size() == 1 && rangesFit(buffers[0], length, column.children[0].length);
    case Layout::FixedList:
      return buffers.empty() && childrenHold(field.width);
    case Layout::Struct:
      return buffers.empty() && childrenHold(1);
    case Layout::SparseUnion:
      return childrenHold(1) && unionFits(field, column);
    case Layout::DenseUnion:
      return unionFits(field, column);
    default:
      return false;
  }
}

bool nullsFit(const Field& field, const Column& column) {
  if (column.nullCount > static_cast<int64_t>(column.length)) return false;
  if (column.validity.size == 0) return column.nullCount <= 0 || field.layout == Layout::Null;
  return field.hasValidity() && column.validity.size >= bytesForBits(column.length);
}

}  // namespace

void validate(const Field& field, const Column& column) {
  if (nullsFit(field, column) && valuesFit(field, column)) return;
  throw field.refusal("expected sizes, offsets and indices that stay inside their buffers, found others");
}

}  // namespace pmc::py::arrow
