// Copying, freezing and interning.

#include "core/container/intern.h"

#include <mutex>

#include "core/container/kinds.h"
#include "core/container/walk.h"
#include "core/lasting.h"
#include "core/shared_blocks.h"

namespace pmc {
namespace {

struct Interned {
  struct Entry {
    const Cell* cell;
    std::weak_ptr<Cell> holder;
  };

  std::unordered_multimap<size_t, Entry> byHash;
};

Interned& interned() {
  static Lasting<Interned> table;
  return *table;
}

}  // namespace

class Freezer {
 public:
  explicit Freezer(bool freezes) : freezes_(freezes) {}

  PMC copy(const PMCC& source) {
    Level level(depth_);
    auto content = source.cell()->snapshot();
    std::shared_ptr<Content> fresh = content ? content->clone() : nullptr;
    if (Array* array = fresh ? fresh->get<Array>() : nullptr) *array = freezes_ ? array->copy() : copyAlike(*array);
    if (fresh) forEachItem(*fresh, [&](Item& item) { item.value = copyItem(item); });
    PMC result(std::make_shared<Cell>(std::move(fresh)));
    if (freezes_) result.cell()->frozenHash_ = result.hash();
    return result;
  }

 private:
  PMCC copyItem(const Item& item) {
    if (freezes_ ? item.value.cell()->isFrozen() : item.form != Item::Form::Plain) return item.value;
    // Two holders are the source and its clone.
    if (item.value.useCount() <= 2) return copy(item.value);
    auto known = copies_.find(item.value.cell());
    return known != copies_.end() ? known->second : copies_.emplace(item.value.cell(), copy(item.value)).first->second;
  }

  bool freezes_;
  std::unordered_map<std::shared_ptr<Cell>, PMCC> copies_;
  size_t depth_ = 0;
};

PMC copyOf(const PMCC& source) { return Freezer(false).copy(source); }

PMCC frozenCopyOf(const PMCC& source) { return source.cell()->isFrozen() ? source : Freezer(true).copy(source); }

PMCC PMCC::intern() const { return isInterned() ? *this : InternTable::intern(Freezer(true).copy(*this)); }

PMCC InternTable::intern(const PMCC& candidate) {
  // Dropped after the search, because the last holder of one changes the table.
  std::vector<PMCC> compared;
  Interned& table = interned();
  std::lock_guard lock(changeLock());
  for (auto [entry, last] = table.byHash.equal_range(candidate.hash()); entry != last; ++entry) {
    auto cell = entry->second.holder.lock();
    if (cell && compared.emplace_back(std::move(cell)).eq(candidate)) return compared.back();
  }
  candidate.cell()->interned_ = true;
  table.byHash.emplace(candidate.hash(), Interned::Entry{candidate.cell().get(), candidate.cell()});
  return candidate;
}

void InternTable::forget(const Cell& cell) {
  Interned& table = interned();
  std::lock_guard lock(changeLock());
  for (auto [entry, last] = table.byHash.equal_range(*cell.frozenHash()); entry != last; ++entry) {
    if (entry->second.cell == &cell) return void(table.byHash.erase(entry));
  }
}

size_t internedCount() {
  std::lock_guard lock(changeLock());
  return interned().byHash.size();
}

}  // namespace pmc
