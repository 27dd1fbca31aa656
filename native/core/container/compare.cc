// Equality and hashing. Both remember shared containers, so that they take time by the number of containers and not
// by the number of paths to them.

#include <set>

#include "core/container/native_types.h"
#include "core/container/walk.h"

namespace pmc {
namespace {

// A registered C++ type that cannot compare itself is compared by its fields.
std::shared_ptr<const Content> comparable(const PMCC& container) {
  auto content = container.cell()->snapshot();
  return content && !content->isBuiltIn() && !content->equals(*content) ? portable(content) : content;
}

class Hasher {
 public:
  size_t hash(const PMCC& container) {
    if (auto known = container.cell()->frozenHash()) return *known;
    if (container.useCount() == 1 || depth_ == 0) return hashContent(container);
    auto known = shared_.find(container.cell());
    return known != shared_.end() ? known->second : shared_[container.cell()] = hashContent(container);
  }

 private:
  size_t hashContent(const PMCC& container) {
    Level level(depth_);
    auto content = comparable(container);
    if (!content) return 0;
    size_t result = std::hash<std::string>()(typeNameOf(content.get()));
    if (auto* sequence = content->get<Sequence>()) {
      for (const Item& item : sequence->items) result = mixHash(result, hash(item.value));
    } else if (auto* table = content->get<Table>()) {
      table->forEach([&](const Table::Entry& entry) {
        result += mixHash(hash(entry.key), entry.item ? hash(entry.item->value) : 0);
      });
    } else if (auto* record = content->get<Record>()) {
      // The order of the fields does not count: the two languages may declare them differently.
      for (const Item& item : record->items) result += mixHash(1, hash(item.value));
    } else {
      return hashOfLeaf(*content);
    }
    return result;
  }

  std::unordered_map<std::shared_ptr<Cell>, size_t> shared_;
  size_t depth_ = 0;
};

class Comparer {
 public:
  bool equal(const PMCC& a, const PMCC& b) {
    if (a.same(b)) return true;
    if (a.isInterned() && b.isInterned()) return false;
    // A pair that differed would have ended the comparison.
    if (depth_ > 0 && a.useCount() > 1 && b.useCount() > 1 && !compared_.emplace(a.cell(), b.cell()).second)
      return true;
    Level level(depth_);
    auto first = comparable(a), second = comparable(b);
    if (!first || !second) return !first && !second;
    if (first->type() != second->type()) return false;
    if (auto* sequence = first->get<Sequence>()) return equal(*sequence, *second->get<Sequence>());
    if (auto* table = first->get<Table>()) return equal(*table, *second->get<Table>());
    if (auto* record = first->get<Record>()) return equal(*record, *second->get<Record>());
    return first->equals(*second).value_or(false);
  }

 private:
  bool equalItems(const std::vector<Item>& a, const std::vector<Item>& b, size_t count) {
    for (size_t i = 0; i < count; i++) {
      if (!equal(a[i].value, b[i].value)) return false;
    }
    return true;
  }

  bool equal(const Sequence& a, const Sequence& b) {
    return a.isTuple == b.isTuple && a.items.size() == b.items.size() && equalItems(a.items, b.items, a.items.size());
  }

  bool equal(const Table& a, const Table& b) {
    bool same = a.kind() == b.kind() && a.size() == b.size();
    a.forEach([&](const Table::Entry& entry) {
      const Table::Entry* other = same ? b.find(entry.key) : nullptr;
      same = other && (!entry.item || equal(entry.item->value, other->item->value));
    });
    return same;
  }

  bool equal(const Record& a, const Record& b) {
    if (a.name != b.name || a.items.size() != b.items.size() || a.fields.size() != b.fields.size()) return false;
    for (const std::string& field : a.fields) {
      const Item* other = b.find(field);
      if (!other || !equal(a.find(field)->value, other->value)) return false;
    }
    return equalItems(a.items, b.items, a.items.size() - a.fields.size());
  }

  std::set<std::pair<std::shared_ptr<Cell>, std::shared_ptr<Cell>>> compared_;
  size_t depth_ = 0;
};

}  // namespace

size_t hashOfLeaf(const Content& content) {
  return mixHash(std::hash<std::string>()(typeNameOf(&content)), content.hash().value_or(0));
}

size_t PMCC::hash() const { return Hasher().hash(*this); }

bool PMCC::eq(const PMCC& other) const { return Comparer().equal(*this, other); }

}  // namespace pmc
