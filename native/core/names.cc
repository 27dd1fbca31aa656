#include "core/names.h"

#include <algorithm>
#include <functional>

namespace pmc {
namespace {

constexpr size_t kSmallTable = 1024;
constexpr size_t kSmallName = 64;
constexpr size_t kFirstSlots = 64;

}  // namespace

uint32_t& NameTable::slotFor(std::string_view text) {
  if (slots_.empty()) slots_.resize(kFirstSlots);
  size_t mask = slots_.size() - 1;
  size_t slot = std::hash<std::string_view>()(text) & mask;
  while (slots_[slot] && names_[slots_[slot] - 1]->text != text) slot = (slot + 1) & mask;
  return slots_[slot];
}

const Name& NameTable::add(std::string_view text) {
  if (size_ == names_.size()) names_.push_back(std::make_unique<Name>(Name{static_cast<uint32_t>(size_), {}}));
  Name& name = *names_[size_];
  name.text = text;
  if (2 * size_ >= slots_.size()) {
    slots_.assign(4 * slots_.size(), 0);
    for (size_t id = 0; id < size_; id++) slotFor(names_[id]->text) = static_cast<uint32_t>(id + 1);
  }
  size_++;
  return name;
}

const Name& NameTable::intern(std::string_view text) {
  uint32_t* slot = &slotFor(text);
  if (*slot) return *names_[*slot - 1];
  size_t capacity = slots_.size();
  const Name& name = add(text);
  if (slots_.size() != capacity) slot = &slotFor(text);
  *slot = name.id + 1;
  return name;
}

const Name* NameTable::internIfSmall(std::string_view text) {
  if (text.size() > kSmallName) return nullptr;
  if (size_ < kSmallTable) return &intern(text);
  uint32_t slot = slotFor(text);
  return slot ? names_[slot - 1].get() : nullptr;
}

void NameTable::clear() {
  if (size_ == 0) return;
  bool isSmall = slots_.size() == kFirstSlots && std::all_of(names_.begin(), names_.end(), [](const auto& name) {
                   return name->text.size() <= kSmallName;
                 });
  if (!isSmall) {
    *this = {};
    return;
  }
  std::fill(slots_.begin(), slots_.end(), 0);
  size_ = 0;
}

}  // namespace pmc
