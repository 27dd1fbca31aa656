#include "python/arrow/importer.h"

#include <algorithm>

#include "python/arrow/gather.h"
#include "python/arrow/loans.h"
#include "python/binding.h"

namespace pmc::py::arrow {
namespace {

// A producer's release may take the GIL, which a collector's thread must not wait for. So a Python object owns the
// array.
class ImportedBlock final : public Block {
 public:
  ImportedBlock(std::byte* data, size_t size, std::shared_ptr<Held> array)
      : Block(data, size), array_(std::move(array)) {}

 private:
  std::shared_ptr<Held> array_;
};

// A count, then each key and value after its length.
std::vector<std::pair<std::string, std::string>> metadataAt(const char* next) {
  auto number = [&] {
    int32_t value;
    std::memcpy(&value, std::exchange(next, next + sizeof value), sizeof value);
    return static_cast<size_t>(std::max(value, 0));
  };
  auto text = [&] {
    size_t size = number();
    return std::string(std::exchange(next, next + size), size);
  };
  std::vector<std::pair<std::string, std::string>> pairs(next ? number() : 0);
  for (auto& [key, value] : pairs) {
    key = text();
    value = text();
  }
  return pairs;
}

Field fieldOf(const ArrowSchema& schema, const std::string& column, size_t depth) {
  Field field;
  field.format = schema.format;
  field.name = schema.name ? schema.name : "";
  field.flags = schema.flags;
  field.metadata = metadataAt(schema.metadata);
  field.column = column.empty() ? field.name : column;
  if (depth > kDeepest)
    throw field.refusal("expected at most " + std::to_string(kDeepest) + " levels of nesting, found more");
  for (int64_t i = 0; i < schema.n_children; i++) {
    field.children.push_back(
        fieldOf(*schema.children[i], depth == 0 && field.format == "+s" ? "" : field.column, depth + 1));
  }
  if (schema.dictionary)
    field.dictionary = std::make_shared<Field>(fieldOf(*schema.dictionary, field.column, depth + 1));
  field.classify();
  return field;
}

int64_t leastBuffers(Layout layout) {
  using enum Layout;
  if (layout == Null || layout == Runs) return 0;
  if (layout == FixedList || layout == Struct || layout == SparseUnion) return 1;
  return layout == Binary || layout == View || layout == ListView ? 3 : 2;
}

void checkShape(const Field& field, const ArrowArray& array, size_t end) {
  if (array.n_buffers < leastBuffers(field.layout) || array.n_children != static_cast<int64_t>(field.children.size()) ||
      (field.dictionary && !array.dictionary) || array.offset < 0 || array.length < 0 ||
      end > static_cast<size_t>(array.length)) {
    throw field.refusal("expected an array that agrees with its schema, found another");
  }
}

size_t lengthOf(const ArrowArray& array) { return static_cast<size_t>(array.length); }

// What tells an array from any other that is alive.
void identify(const ArrowArray& array, std::vector<int64_t>& identity) {
  identity.insert(identity.end(), {array.length, array.offset, array.null_count});
  for (int64_t i = 0; i < array.n_buffers; i++) identity.push_back(reinterpret_cast<intptr_t>(array.buffers[i]));
  for (int64_t i = 0; i < array.n_children; i++) identify(*array.children[i], identity);
  if (array.dictionary) identify(*array.dictionary, identity);
}

Bytes widenedDecimals(const Bytes& narrow, size_t width, size_t count) {
  Bytes wide = Bytes::zeros(16 * count);
  for (size_t row = 0; row < count; row++) {
    int64_t value = narrow.integer(row, width);
    wide.setOffset(2 * row, 8, value);
    wide.setOffset(2 * row + 1, 8, value >> 63);
  }
  return wide;
}

}  // namespace

Field importField(const ArrowSchema& schema) { return fieldOf(schema, "", 0); }

Field tableFieldOf(const Field& schema) {
  if (schema.layout == Layout::Struct) return plainField(schema);
  Field table;
  table.format = "+s";
  Field& column = table.children.emplace_back(plainField(schema));
  column.flags |= kNullable;
  if (column.name.empty()) column.name = "values";
  table.classify();
  return table;
}

Column Importer::importBatch(const Field& schema, Owned<ArrowArray> batch) {
  Column result;
  result.length = lengthOf(batch);
  if (schema.layout != Layout::Struct) {
    result.children.push_back(importWhole(schema, batch, 0, result.length));
    return result;
  }
  checkShape(schema, batch, 0);
  auto first = static_cast<size_t>(batch.offset);
  if (batch.null_count != 0 && batch.buffers[0]) {
    Bytes validity{static_cast<std::byte*>(const_cast<void*>(batch.buffers[0])), 0, nullptr};
    for (size_t row = 0; row < result.length; row++) {
      if (!validity.bit(first + row)) throw Error("expected a table, found structs of which one is null");
    }
  }
  // Each column is moved out, so that one which is kept does not keep the others.
  std::vector<Owned<ArrowArray>> columns;
  for (size_t i = 0; i < schema.children.size(); i++) columns.emplace_back(*batch.children[i]);
  batch.reset();
  for (size_t i = 0; i < columns.size(); i++) {
    result.children.push_back(importWhole(schema.children[i], columns[i], first, result.length));
  }
  return result;
}

Column Importer::importWhole(const Field& field, ArrowArray& array, size_t start, size_t length) {
  owners_.push_back(std::make_shared<Held>(Boxed<Owned<ArrowArray>>::make(Owned<ArrowArray>(array))));
  return importRows(field, Boxed<Owned<ArrowArray>>::of(owners_.back()->get()), start, length);
}

Bytes Importer::share(const void* buffer, size_t start, size_t size) const {
  if (size == 0) return {};
  if (!buffer) throw Error("expected an Arrow array with its buffers, found one that lacks one");
  std::byte* data = static_cast<std::byte*>(const_cast<void*>(buffer)) + start;
  std::shared_ptr<Block> lender = lenderOf(data, size);
  return {data, size, lender ? lender : std::make_shared<ImportedBlock>(data, size, owners_.back())};
}

Bytes Importer::shareBits(const void* buffer, size_t first, size_t count) const {
  size_t shift = first % 8;
  Bytes source = share(buffer, first / 8, count == 0 ? 0 : bytesForBits(shift + count));
  if (shift == 0) return source;
  Bytes shifted = Bytes::zeros(bytesForBits(count));
  for (size_t i = 0; i < shifted.size; i++) {
    shifted.data[i] = source.data[i] >> shift | (i + 1 < source.size ? source.data[i + 1] << (8 - shift) : std::byte{});
  }
  return shifted;
}

Column Importer::importRows(const Field& field, const ArrowArray& array, size_t start, size_t length) {
  checkShape(field, array, start + length);
  size_t first = static_cast<size_t>(array.offset) + start;
  if (field.layout == Layout::Runs) return importRuns(field, array, first, length);
  Column column;
  column.length = length;
  if (field.hasValidity() && array.null_count != 0 && array.buffers[0]) {
    column.validity = shareBits(array.buffers[0], first, length);
    column.nullCount = array.null_count;
    if (array.null_count < 0 || length != lengthOf(array)) column.countNulls();
  }
  importValues(field, array, first, column);
  if (field.dictionary) column.dictionary = importDictionary(*field.dictionary, *array.dictionary);
  return column;
}

void Importer::importValues(const Field& field, const ArrowArray& array, size_t first, Column& column) {
  size_t length = column.length;
  auto items = [&](size_t buffer, size_t width) {
    return share(array.buffers[buffer], first * width, length * width).alignedFor(width);
  };
  auto importChildren = [&](size_t start, size_t count) {
    for (size_t i = 0; i < field.children.size(); i++) {
      const ArrowArray& child = *array.children[i];
      bool isWhole = field.layout == Layout::DenseUnion;
      column.children.push_back(importRows(field.children[i], child, start, isWhole ? lengthOf(child) : count));
    }
  };
  switch (field.layout) {
    case Layout::Bits:
      return column.buffers.push_back(shareBits(array.buffers[1], first, length));
    case Layout::Fixed: {
      Bytes values = items(1, field.width);
      bool isNarrow = field.format.starts_with("d:") && field.width < 16;
      return column.buffers.push_back(isNarrow ? widenedDecimals(values, field.width, length) : values);
    }
    case Layout::View: {
      column.buffers.push_back(items(1, kViewSize));
      auto count = static_cast<size_t>(length == 0 ? 0 : array.n_buffers - 3);
      Bytes sizes = share(array.buffers[array.n_buffers - 1], 0, 8 * count);
      for (size_t i = 0; i < count; i++)
        column.buffers.push_back(share(array.buffers[2 + i], 0, sizes.item<uint64_t>(i)));
      return;
    }
    case Layout::Binary:
    case Layout::List:
      return importRanges(field, array, first, column);
    case Layout::ListView:
      return importListViews(field, array, first, column);
    case Layout::FixedList:
      return importChildren(first * field.width, length * field.width);
    case Layout::Struct:
      return importChildren(first, length);
    case Layout::SparseUnion:
      column.buffers = {items(0, 1)};
      return importChildren(first, length);
    case Layout::DenseUnion:
      column.buffers = {items(0, 1), items(1, 4)};
      return importChildren(0, 0);
    default:
      column.nullCount = static_cast<int64_t>(length);
  }
}

void Importer::importRanges(const Field& field, const ArrowArray& array, size_t first, Column& column) {
  size_t width = field.width;
  size_t size = (column.length + 1) * width;
  Bytes offsets =
      column.length == 0 ? Bytes::zeros(size) : share(array.buffers[1], first * width, size).alignedFor(width);
  int64_t start = offsets.integer(0, width);
  int64_t end = offsets.integer(column.length, width);
  if (start < 0 || end < start) throw field.refusal("expected offsets that rise from 0, found others");
  // A slice then names only its own values, and another process is sent no more than those.
  if (start > 0) {
    Bytes source = std::exchange(offsets, Bytes::zeros(size));
    for (size_t i = 0; i <= column.length; i++) offsets.setOffset(i, width, source.integer(i, width) - start);
  }
  column.buffers = {offsets};
  auto [from, count] = std::pair(static_cast<size_t>(start), static_cast<size_t>(end - start));
  if (field.layout == Layout::Binary) return column.buffers.push_back(share(array.buffers[2], from, count));
  column.children.push_back(importRows(field.children[0], *array.children[0], from, count));
}

void Importer::importListViews(const Field& field, const ArrowArray& array, size_t first, Column& column) {
  size_t width = field.width;
  Bytes starts = share(array.buffers[1], first * width, column.length * width);
  Bytes sizes = share(array.buffers[2], first * width, column.length * width);
  const ArrowArray& child = *array.children[0];
  Bytes offsets = Bytes::zeros((column.length + 1) * width);
  std::vector<size_t> items;
  for (size_t row = 0; row < column.length; row++) {
    int64_t start = starts.integer(row, width);
    int64_t size = column.isValid(row) ? sizes.integer(row, width) : 0;
    if (size != 0 && (size < 0 || start < 0 || size > child.length - start)) {
      throw field.refusal("expected lists inside their items, found one that reaches past them");
    }
    endRow(field, offsets, row, items.size() + static_cast<size_t>(size));
    for (int64_t item = 0; item < size; item++) items.push_back(static_cast<size_t>(start + item));
  }
  column.buffers = {offsets};
  column.children.push_back(
      gather(plainField(field.children[0]), importRows(field.children[0], child, 0, lengthOf(child)), items));
}

Column Importer::importRuns(const Field& field, const ArrowArray& array, size_t first, size_t length) {
  size_t runs = lengthOf(*array.children[0]);
  Bytes ends = importRows(field.children[0], *array.children[0], 0, runs).buffers[0];
  std::vector<size_t> rows(length);
  for (size_t row = 0, run = 0; row < length; rows[row++] = run) {
    while (run < runs && ends.integer(run, field.children[0].width) <= static_cast<int64_t>(first + row)) run++;
    if (run == runs) throw field.refusal("expected runs that cover every row, found fewer");
  }
  return gather(plainField(field.children[1]), importRows(field.children[1], *array.children[1], 0, runs), rows);
}

std::shared_ptr<const Column> Importer::importDictionary(const Field& field, const ArrowArray& array) {
  std::vector<int64_t> identity;
  identify(array, identity);
  auto& known = dictionaries_[{&field, std::move(identity)}];
  if (!known) known = std::make_shared<Column>(importRows(field, array, 0, lengthOf(array)));
  return known;
}

void addImportedArrays(PyObject* module) { Boxed<Owned<ArrowArray>>::define(module, "pmc._native.ArrowArray"); }

}  // namespace pmc::py::arrow
