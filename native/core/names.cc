#include "core/names.h"

namespace pmc {
namespace {

constexpr size_t kSmallTable = 1024;
constexpr size_t kSmallName = 64;

}  // namespace

const Name& NameTable::intern(std::string_view text) {
  if (auto found = byText_.find(text); found != byText_.end()) return *found->second;
  const Name& name = names_.emplace_back(Name{static_cast<uint32_t>(names_.size()), std::string(text)});
  byText_.emplace(name.text, &name);
  return name;
}

const Name* NameTable::internIfSmall(std::string_view text) {
  if (text.size() > kSmallName) return nullptr;
  if (names_.size() < kSmallTable) return &intern(text);
  auto found = byText_.find(text);
  return found == byText_.end() ? nullptr : found->second;
}

void NameTable::clear() {
  if (names_.empty()) return;
  byText_.clear();
  names_.clear();
}

}  // namespace pmc
