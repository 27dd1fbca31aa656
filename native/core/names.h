#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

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

  size_t size() const { return size_; }
  const Name& operator[](size_t id) const { return *names_[id]; }
  // Keeps the memory of a small table, so that the next small value allocates nothing.
  void clear();

 private:
  // The name's slot, or the empty one where it belongs.
  uint32_t& slotFor(std::string_view text);
  const Name& add(std::string_view text);

  std::vector<std::unique_ptr<Name>> names_;  // those past `size_` are spare
  size_t size_ = 0;
  std::vector<uint32_t> slots_;  // ids, counted from one
};

}  // namespace pmc
