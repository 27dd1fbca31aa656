#pragma once

#include <variant>

#include "core/container/events.h"

// Reading the parts of a collection, as a view does. `whole` is the container, and says whether its holder is const.
namespace pmc {

// An item, with the content that it had when it was found.
struct Part {
  Item item;
  std::shared_ptr<const Content> content;
};

// An index, key, member or field. A negative index counts from the end.
using PartKey = std::variant<int64_t, std::string_view, PMCC>;

// Each of these throws Error if the container holds no collection.
std::optional<Part> partAt(const PMCC& whole, const PartKey& key);
size_t partCount(const PMCC& whole);
std::shared_ptr<const Content> collectionIn(const PMCC& whole);

// A part that is to be a view, which its language makes.
struct ViewedPart {
  size_t place;  // among the values written
  // A Layout, or a later number that stands for one name, version and list of fields, and never for another.
  uint32_t layout;
  PMCC container;
};

class PartWriter {
 public:
  PartWriter(const Item& whole, Writer& out, bool sharesConstArrays);

  bool isConst() const { return options_.isConst; }
  // Writes a container as itself, and a value that cannot change as that value. For any other it writes nothing, and
  // returns the layout of its view.
  uint32_t write(const Part& part);
  // One list, all from one moment, with None in place of each view. A list's items and a set's members are keys too.
  std::vector<ViewedPart> writeAll(bool withKeys, bool withValues);
  // [layout, type name, version, names of the fields]
  void writeLayout();

 private:
  const Item& whole_;
  Writer& out_;
  WriteOptions options_;
};

// A key reads as a plain number in JavaScript whatever its width, so a plain number must find it again.
PMCC spelledAsIn(const Table& table, const PMCC& key);
Error changedType(const std::string& wanted, const std::string& found);

}  // namespace pmc
