#pragma once

#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include "core/array.h"
#include "core/error.h"

// Tables between Arrow's C interface and their description. ts/arrow/description.ts has the same model.
namespace pmc::py::arrow {

inline constexpr size_t kDeepest = 64;
inline constexpr size_t kViewSize = 16;

// How a type's values lie in its buffers and children. A dictionary's is that of its indices.
enum class Layout { Null, Bits, Fixed, Binary, View, List, ListView, FixedList, Struct, SparseUnion, DenseUnion, Runs };

struct Field {
  std::string format;
  std::string name;
  int64_t flags = 0;
  std::vector<std::pair<std::string, std::string>> metadata;
  std::vector<Field> children;
  std::shared_ptr<const Field> dictionary;
  // The name of the table's column that this is, or is a part of.
  std::string column;

  // These follow from the format.
  Layout layout = Layout::Null;
  // The bytes of a value or of an offset, or the items of a FixedList.
  size_t width = 0;
  // Of a union, in the order of its children.
  std::vector<int8_t> typeIds;

  // Call once the rest is set. Throws Error for an unknown format, or the wrong children.
  void classify();
  bool hasValidity() const;
  bool isUnsigned() const { return format.size() == 1 && std::strchr("CSIL", format[0]); }
  Error refusal(const std::string& problem) const;
};

// With the types that apache-arrow lacks replaced, at any depth: list views by lists, runs by their values, and narrow
// decimals by those of 128 bits.
Field plainField(const Field& field);

struct Bytes {
  std::byte* data = nullptr;
  size_t size = 0;
  std::shared_ptr<Block> owner;

  static Bytes zeros(size_t size);
  // Itself if it suits items of this size, else a copy.
  Bytes alignedFor(size_t itemSize) const;

  bool bit(size_t index) const { return (std::to_integer<int>(data[index / 8]) >> index % 8) & 1; }
  void setBit(size_t index) const { data[index / 8] |= std::byte{1} << index % 8; }
  // Of an array of signed integers of `width` bytes.
  int64_t integer(size_t index, size_t width) const {
    return width == 4   ? item<int32_t>(index)
           : width == 8 ? item<int64_t>(index)
           : width == 2 ? item<int16_t>(index)
                        : item<int8_t>(index);
  }
  // Of 4 or 8 bytes.
  void setOffset(size_t index, size_t width, int64_t value) const {
    auto narrow = static_cast<int32_t>(value);
    width == 4 ? std::memcpy(data + 4 * index, &narrow, 4) : std::memcpy(data + 8 * index, &value, 8);
  }

  template <typename T>
  T item(size_t index) const {
    T value;
    std::memcpy(&value, data + index * sizeof value, sizeof value);
    return value;
  }
};

// Unlike an ArrowArray it has no offset: every buffer starts at its first row, and its first value offset is 0.
struct Column {
  size_t length = 0;
  // Negative if they have not been counted.
  int64_t nullCount = 0;
  // Empty if there are no nulls.
  Bytes validity;
  // Those that follow the validity in the C interface, without a view's list of sizes.
  std::vector<Bytes> buffers;
  std::vector<Column> children;
  std::shared_ptr<const Column> dictionary;

  bool isValid(size_t row) const { return validity.size == 0 || validity.bit(row); }
  // Also drops a validity that marks none.
  void countNulls();
};

// `schema` is a struct of the columns, and so is each batch.
struct Table {
  Field schema;
  std::vector<Column> batches;
};

inline size_t bytesForBits(size_t count) { return (count + 7) / 8; }

}  // namespace pmc::py::arrow
