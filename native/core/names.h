#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>

namespace pmc {

// A field or type name. Ids count from zero within one NameTable, so a writer can keep its own form of each name
// in a vector.
struct Name {
  uint32_t id;
  std::string text;
};

class NameTable {
 public:
  const Name& intern(std::string_view text);
  // For dict keys, which may be data rather than names: null for a long key, or a new one once the table is large.
  const Name* internIfSmall(std::string_view text);

  size_t size() const { return names_.size(); }
  const Name& operator[](size_t id) const { return names_[id]; }
  void clear();

 private:
  std::deque<Name> names_;
  std::unordered_map<std::string_view, const Name*> byText_;
};

}  // namespace pmc
