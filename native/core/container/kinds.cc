#include "core/container/kinds.h"

#include <algorithm>
#include <cmath>

namespace pmc {
namespace {

template <typename T>
T load(const void* source, size_t index = 0) {
  T value;
  std::memcpy(static_cast<void*>(&value), static_cast<const char*>(source) + index * sizeof value, sizeof value);
  return value;
}

// The bits of one real part, with every NaN and every true the same.
uint64_t canonicalPart(DType dtype, const void* elements, size_t index) {
  constexpr uint64_t kNaN = UINT64_MAX;
  if (dtype == DType::Bool) return load<uint8_t>(elements, index) != 0;
  if (dtype == DType::Float16)
    return (load<uint16_t>(elements, index) & 0x7FFF) > 0x7C00 ? kNaN : load<uint16_t>(elements, index);
  if (info(dtype).alignment == 4)
    return std::isnan(load<float>(elements, index)) ? kNaN : load<uint32_t>(elements, index);
  return std::isnan(load<double>(elements, index)) ? kNaN : load<uint64_t>(elements, index);
}

bool isIntegral(DType dtype) { return dtype != DType::Bool && dtype <= DType::Uint64; }

size_t partsIn(DType dtype, size_t count) { return dtype >= DType::Complex64 ? 2 * count : count; }

template <typename... Types>
PMC makeOneOf(DType dtype, const void* value) {
  PMC result;
  ((Kind<Types>::dtype == dtype ? void(result = make(load<Types>(value))) : void()), ...);
  return result;
}

}  // namespace

bool equalElements(DType dtype, const void* a, const void* b, size_t count) {
  if (count == 0 || std::memcmp(a, b, count * info(dtype).size) == 0) return true;
  if (isIntegral(dtype)) return false;
  for (size_t i = 0; i < partsIn(dtype, count); i++) {
    if (canonicalPart(dtype, a, i) != canonicalPart(dtype, b, i)) return false;
  }
  return true;
}

size_t hashElements(DType dtype, const void* elements, size_t count) {
  auto hash = static_cast<size_t>(dtype);
  if (isIntegral(dtype)) {
    return mixHash(hash, std::hash<std::string_view>()({static_cast<const char*>(elements), count * info(dtype).size}));
  }
  for (size_t i = 0; i < partsIn(dtype, count); i++) hash = mixHash(hash, canonicalPart(dtype, elements, i));
  return hash;
}

PMC makeScalar(DType dtype, const void* value) {
  if (dtype == DType::Bool) return make(load<uint8_t>(value) != 0);
  return makeOneOf<int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t, Half, float, double,
                   std::complex<float>, std::complex<double>>(dtype, value);
}

PMC makeVector(DType dtype, size_t length) {
  Array array = Array::allocate(dtype, {length});
  std::memset(array.data, 0, array.byteSize());
  return make(std::move(array));
}

const Item* Record::find(std::string_view field) const {
  auto found = std::find(fields.begin(), fields.end(), field);
  return found == fields.end() ? nullptr : &*(items.end() - (fields.end() - found));
}

void forEachItem(Content& content, const std::function<void(Item&)>& visit) {
  if (auto* table = content.get<Table>()) return table->forEachItem(visit);
  auto* sequence = content.get<Sequence>();
  auto* record = sequence ? nullptr : content.get<Record>();
  if (!sequence && !record) return;
  for (Item& item : sequence ? sequence->items : record->items) visit(item);
}

void forEachItem(const Content& content, const std::function<void(const Item&)>& visit) {
  forEachItem(const_cast<Content&>(content), std::function<void(Item&)>(visit));
}

Table::Places::const_iterator Table::placeOf(const PMCC& key) const {
  auto [first, last] = places_.equal_range(key.hash());
  auto found = std::find_if(first, last, [&](const auto& place) { return entries_[place.second]->key.eq(key); });
  return found == last ? places_.end() : found;
}

const Table::Entry* Table::find(const PMCC& key) const {
  auto place = placeOf(key);
  return place == places_.end() ? nullptr : &*entries_[place->second];
}

const Table::Entry* Table::findLeaf(const Content& key) const {
  for (auto [place, last] = places_.equal_range(hashOfLeaf(key)); place != last; ++place) {
    const Entry& entry = *entries_[place->second];
    const Content* stored = entry.key.cell()->underLock().get();  // frozen, so it needs none
    if (stored && stored->type() == key.type() && key.equals(*stored) == true) return &entry;
  }
  return nullptr;
}

bool Table::put(Entry entry) {
  if (auto place = placeOf(entry.key); place != places_.end()) {
    entries_[place->second]->item = std::move(entry.item);
    return false;
  }
  auto width = entry.key.is<std::string>() || entry.key.is<Record>() ? std::nullopt : dtypeNamed(entry.key.type());
  if (width && width != DType::Bool && std::count(keyWidths_.begin(), keyWidths_.end(), *width) == 0)
    keyWidths_.push_back(*width);
  places_.emplace(entry.key.hash(), entries_.size());
  entries_.emplace_back(std::move(entry));
  return true;
}

bool Table::remove(const PMCC& key) {
  auto place = placeOf(key);
  if (place == places_.end()) return false;
  entries_[place->second].reset();
  places_.erase(place);
  if (entries_.size() > 2 * size() + 8) {
    std::erase_if(entries_, [](const auto& entry) { return !entry; });
    places_.clear();
    for (size_t i = 0; i < entries_.size(); i++) places_.emplace(entries_[i]->key.hash(), i);
  }
  return true;
}

}  // namespace pmc
