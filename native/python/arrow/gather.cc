#include "python/arrow/gather.h"

#include <algorithm>

namespace pmc::py::arrow {
namespace {

using Rows = std::span<const size_t>;

Bytes gatherBits(const Bytes& source, Rows rows) {
  Bytes bits = Bytes::zeros(bytesForBits(rows.size()));
  for (size_t i = 0; i < rows.size(); i++) {
    if (source.bit(rows[i])) bits.setBit(i);
  }
  return bits;
}

Bytes gatherItems(const Bytes& source, size_t width, Rows rows) {
  Bytes items = Bytes::zeros(rows.size() * width);
  for (size_t i = 0; width > 0 && i < rows.size(); i++) {
    std::memcpy(items.data + i * width, source.data + rows[i] * width, width);
  }
  return items;
}

// Of strings, bytes, lists and maps.
void gatherRanges(const Field& field, const Column& source, Rows rows, Column& result) {
  auto startOf = [&](size_t row) { return static_cast<size_t>(source.buffers[0].integer(row, field.width)); };
  Bytes offsets = Bytes::zeros((rows.size() + 1) * field.width);
  size_t total = 0;
  for (size_t i = 0; i < rows.size(); i++) endRow(field, offsets, i, total += startOf(rows[i] + 1) - startOf(rows[i]));
  result.buffers = {offsets};
  if (field.layout == Layout::List) {
    std::vector<size_t> items;
    items.reserve(total);
    for (size_t row : rows) {
      for (size_t item = startOf(row); item < startOf(row + 1); item++) items.push_back(item);
    }
    return result.children.push_back(gather(field.children[0], source.children[0], items));
  }
  std::byte* next = result.buffers.emplace_back(Bytes::zeros(total)).data;
  for (size_t row : rows)
    next = std::copy(source.buffers[1].data + startOf(row), source.buffers[1].data + startOf(row + 1), next);
}

void gatherDenseUnion(const Field& field, const Column& source, Rows rows, Column& result) {
  result.buffers = {gatherItems(source.buffers[0], 1, rows), Bytes::zeros(4 * rows.size())};
  for (size_t child = 0; child < field.children.size(); child++) {
    std::vector<size_t> items;
    for (size_t i = 0; i < rows.size(); i++) {
      if (result.buffers[0].item<int8_t>(i) != field.typeIds[child]) continue;
      result.buffers[1].setOffset(i, 4, static_cast<int64_t>(items.size()));
      items.push_back(static_cast<size_t>(source.buffers[1].item<int32_t>(rows[i])));
    }
    result.children.push_back(gather(field.children[child], source.children[child], items));
  }
}

}  // namespace

void endRow(const Field& field, const Bytes& offsets, size_t row, size_t end) {
  if (field.width == 4 && end > INT32_MAX) {
    throw field.refusal("expected under 2^31 items or bytes once runs and views are written out, found more");
  }
  offsets.setOffset(row + 1, field.width, static_cast<int64_t>(end));
}

Column gather(const Field& field, const Column& source, Rows rows) {
  Column result;
  result.length = rows.size();
  result.dictionary = source.dictionary;
  if (source.validity.size > 0) result.validity = gatherBits(source.validity, rows);
  result.countNulls();
  switch (field.layout) {
    case Layout::Null:
      result.nullCount = static_cast<int64_t>(rows.size());
      break;
    case Layout::Bits:
      result.buffers = {gatherBits(source.buffers[0], rows)};
      break;
    case Layout::Fixed:
    case Layout::View:
      result.buffers = source.buffers;
      result.buffers[0] = gatherItems(source.buffers[0], field.width, rows);
      break;
    case Layout::Binary:
    case Layout::List:
      gatherRanges(field, source, rows, result);
      break;
    case Layout::FixedList: {
      std::vector<size_t> items;
      for (size_t row : rows) {
        for (size_t item = 0; item < field.width; item++) items.push_back(row * field.width + item);
      }
      result.children.push_back(gather(field.children[0], source.children[0], items));
      break;
    }
    case Layout::DenseUnion:
      gatherDenseUnion(field, source, rows, result);
      break;
    default:
      if (field.layout == Layout::SparseUnion) result.buffers = {gatherItems(source.buffers[0], 1, rows)};
      for (size_t child = 0; child < field.children.size(); child++) {
        result.children.push_back(gather(field.children[child], source.children[child], rows));
      }
  }
  return result;
}

}  // namespace pmc::py::arrow
