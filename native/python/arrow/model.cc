#include "python/arrow/model.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <optional>

namespace pmc::py::arrow {
namespace {

struct Known {
  std::string_view format;
  Layout layout;
  size_t width;
};

using enum Layout;
constexpr Known kKnown[] = {
    {"n", Null, 0},       {"b", Bits, 0},          {"c", Fixed, 1},          {"C", Fixed, 1},
    {"s", Fixed, 2},      {"S", Fixed, 2},         {"i", Fixed, 4},          {"I", Fixed, 4},
    {"l", Fixed, 8},      {"L", Fixed, 8},         {"e", Fixed, 2},          {"f", Fixed, 4},
    {"g", Fixed, 8},      {"z", Binary, 4},        {"Z", Binary, 8},         {"u", Binary, 4},
    {"U", Binary, 8},     {"vz", View, kViewSize}, {"vu", View, kViewSize},  {"tdD", Fixed, 4},
    {"tdm", Fixed, 8},    {"tts", Fixed, 4},       {"ttm", Fixed, 4},        {"ttu", Fixed, 8},
    {"ttn", Fixed, 8},    {"tDs", Fixed, 8},       {"tDm", Fixed, 8},        {"tDu", Fixed, 8},
    {"tDn", Fixed, 8},    {"tiM", Fixed, 4},       {"tiD", Fixed, 8},        {"tin", Fixed, 16},
    {"tss:", Fixed, 8},   {"tsm:", Fixed, 8},      {"tsu:", Fixed, 8},       {"tsn:", Fixed, 8},
    {"+l", List, 4},      {"+L", List, 8},         {"+m", List, 4},          {"+vl", ListView, 4},
    {"+vL", ListView, 8}, {"+s", Struct, 0},       {"+r", Runs, 0},          {"d:", Fixed, 16},
    {"w:", Fixed, 0},     {"+w:", FixedList, 0},   {"+us:", SparseUnion, 0}, {"+ud:", DenseUnion, 0},
};

// The numbers after the colon, with commas between.
std::optional<std::vector<int32_t>> parametersOf(std::string_view format) {
  std::vector<int32_t> numbers;
  const char* end = format.data() + format.size();
  for (const char* at = format.data() + format.find(':') + 1; at < end; at++) {
    auto [next, problem] = std::from_chars(at, end, numbers.emplace_back());
    if (problem != std::errc() || (next < end && *next != ',')) return std::nullopt;
    at = next;
  }
  return numbers;
}

bool readParameters(Field& field) {
  if (field.format.starts_with("ts")) return true;
  auto numbers = parametersOf(field.format);
  if (!numbers) return false;
  if (field.format.starts_with("d:")) {
    int32_t bits = numbers->size() == 2 ? 128 : numbers->size() == 3 ? numbers->back() : 0;
    field.width = static_cast<size_t>(bits) / 8;
    return bits == 32 || bits == 64 || bits == 128 || bits == 256;
  }
  if (field.format.starts_with("+u")) {
    field.typeIds.assign(numbers->begin(), numbers->end());
    return std::ranges::all_of(*numbers, [](int32_t id) { return id >= 0 && id < 128; });
  }
  if (numbers->size() != 1 || numbers->front() < 0) return false;
  field.width = static_cast<size_t>(numbers->front());
  return true;
}

bool isInteger(const Field& field) { return field.format.size() == 1 && std::strchr("cCsSiIlL", field.format[0]); }

bool hasItsParts(const Field& field) {
  const auto& children = field.children;
  if (field.dictionary && !isInteger(field)) return false;
  if (field.format == "+m") {
    return children.size() == 1 && children[0].layout == Struct && children[0].children.size() == 2;
  }
  switch (field.layout) {
    case List:
    case ListView:
    case FixedList:
      return children.size() == 1;
    case Runs:
      return children.size() == 2 && isInteger(children[0]);
    case Struct:
      return true;
    default:
      return children.size() == field.typeIds.size();
  }
}

}  // namespace

void Field::classify() {
  size_t colon = format.find(':');
  std::string_view head = std::string_view(format).substr(0, colon == format.npos ? colon : colon + 1);
  const Known* known = std::ranges::find(kKnown, head, &Known::format);
  if (known != std::end(kKnown)) {
    layout = known->layout;
    width = known->width;
  }
  if (known == std::end(kKnown) || (colon != format.npos && !readParameters(*this)) || !hasItsParts(*this)) {
    throw refusal("expected one of Arrow's types, found the format \"" + format + "\"");
  }
}

bool Field::hasValidity() const {
  return layout != Null && layout != SparseUnion && layout != DenseUnion && layout != Runs;
}

Error Field::refusal(const std::string& problem) const {
  return Error(column.empty() ? problem : problem + " in the column \"" + column + "\"");
}

Field plainField(const Field& field) {
  if (field.layout == Runs) {
    Field values = plainField(field.children[1]);
    values.name = field.name;
    values.metadata.insert(values.metadata.end(), field.metadata.begin(), field.metadata.end());
    return values;
  }
  Field plain = field;
  for (Field& child : plain.children) child = plainField(child);
  if (field.dictionary) plain.dictionary = std::make_shared<Field>(plainField(*field.dictionary));
  if (field.layout == ListView) plain.format.erase(1, 1);
  if (field.format.starts_with("d:") && field.width < 16) plain.format.erase(plain.format.rfind(','));
  plain.classify();
  return plain;
}

Bytes Bytes::zeros(size_t size) {
  if (size == 0) return {};
  std::shared_ptr<Block> block = allocateBlock(size);
  std::memset(block->data(), 0, size);
  return {block->data(), size, block};
}

Bytes Bytes::alignedFor(size_t itemSize) const {
  size_t alignment = std::has_single_bit(itemSize) ? std::min<size_t>(itemSize, 8) : 1;
  if (size == 0 || reinterpret_cast<uintptr_t>(data) % alignment == 0) return *this;
  Bytes copy = zeros(size);
  std::memcpy(copy.data, data, size);
  return copy;
}

void Column::countNulls() {
  size_t valid = 0;
  if (validity.size > 0) {
    for (size_t word = 0; word < length / 64; word++) valid += std::popcount(validity.item<uint64_t>(word));
    for (size_t row = length / 64 * 64; row < length; row++) valid += validity.bit(row);
  }
  nullCount = validity.size > 0 ? static_cast<int64_t>(length - valid) : 0;
  if (nullCount == 0) validity = {};
}

}  // namespace pmc::py::arrow
