#include "core/container/parts.h"

#include <algorithm>
#include <atomic>

#include "core/container/intern.h"
#include "core/container/native_types.h"
#include "core/container/operations.h"

namespace pmc {
namespace {

constexpr size_t kMostLayoutNames = 1024;
constexpr size_t kMostLayoutsOfOneName = 8;
// Other threads wait while this many items are looked at.
constexpr size_t kItemsPerLock = 256;

// Content::get compares the names of two types that differ, and all built-in content is made by this library.
template <typename T>
const T* builtIn(const Content& content) {
  return &content.type() == &typeid(T) ? &static_cast<const Holder<T>&>(content).value : nullptr;
}

bool hasParts(const Content* content) {
  return content && (builtIn<Sequence>(*content) || builtIn<Table>(*content) || builtIn<Record>(*content));
}

uint32_t layoutOfRecord(const Record& record) {
  struct Known {
    uint32_t layout, version;
    std::vector<std::string> fields;
  };
  static std::atomic<uint32_t> next = static_cast<uint32_t>(Layout::Record);
  thread_local std::unordered_map<std::string, std::vector<Known>> byName;
  if (byName.size() > kMostLayoutNames) byName.clear();
  std::vector<Known>& layouts = byName[record.name];
  for (const Known& known : layouts) {
    if (known.version == record.version && known.fields == record.fields) return known.layout;
  }
  if (layouts.size() == kMostLayoutsOfOneName) layouts.clear();
  layouts.push_back({next++, record.version, record.fields});
  return layouts.back().layout;
}

uint32_t layoutOf(const Content* content) {
  Layout layout = Layout::None;
  if (!content) return 0;
  if (auto* record = builtIn<Record>(*content)) return layoutOfRecord(*record);
  if (auto* sequence = builtIn<Sequence>(*content)) layout = sequence->isTuple ? Layout::Tuple : Layout::List;
  if (auto* table = builtIn<Table>(*content)) layout = table->kind() == Collection::Dict ? Layout::Dict : Layout::Set;
  return static_cast<uint32_t>(layout);
}

bool holdsOnlyValues(const Sequence& tuple) {
  std::lock_guard lock(changeLock());
  return std::all_of(tuple.items.begin(), tuple.items.end(), [](const Item& item) {
    const Content* content = item.value.cell()->underLock().get();
    return item.form == Item::Form::Plain && !hasParts(content) && (!content || content->isBuiltIn());
  });
}

const Table::Entry* entryAt(const Table& table, const PartKey& key) {
  if (auto* text = std::get_if<std::string_view>(&key)) return table.findLeaf(Holder(std::string(*text)));
  auto* number = std::get_if<int64_t>(&key);
  if (number && table.keyWidths().empty()) return table.findLeaf(Holder(Integer::of(*number)));
  return table.find(spelledAsIn(table, number ? frozenCopyOf(make(Integer::of(*number))) : std::get<PMCC>(key)));
}

// With the lock.
Part partOf(const Item& item) { return {item, item.value.cell()->underLock()}; }

// With the lock.
std::optional<Part> partIn(const Content& content, const PartKey& key) {
  auto* index = std::get_if<int64_t>(&key);
  auto* name = std::get_if<std::string_view>(&key);
  const Item* item = nullptr;
  if (auto* sequence = builtIn<Sequence>(content)) {
    if (name) throw changedType("another kind of collection", typeNameOf(&content));
    auto size = static_cast<int64_t>(sequence->items.size());
    if (index && -size <= *index && *index < size)
      item = &sequence->items[static_cast<size_t>(*index < 0 ? size + *index : *index)];
  } else if (auto* record = builtIn<Record>(content)) {
    if (!name) throw changedType("another kind of collection", record->name);
    item = record->find(*name);
  } else if (auto* entry = entryAt(*builtIn<Table>(content), key)) {
    return partOf(entry->item ? *entry->item : Item{entry->key});
  }
  return item ? std::optional(partOf(*item)) : std::nullopt;
}

// Runs `read` with the lock. A snapshot would make a writer on another thread copy the whole collection.
template <typename Read>
auto readCollection(const PMCC& whole, Read&& read) {
  {
    std::lock_guard lock(changeLock());
    if (const Content* content = whole.cell()->underLock().get(); hasParts(content)) return read(*content);
  }
  auto encoded = collectionIn(whole);
  std::lock_guard lock(changeLock());
  return read(*encoded);
}

}  // namespace

Error changedType(const std::string& wanted, const std::string& found) {
  return Error("expected a container of " + wanted + ", found one of " + found);
}

PMCC spelledAsIn(const Table& table, const PMCC& key) {
  if (table.keyWidths().empty() || !(key.is<Integer>() || key.is<double>()) || table.find(key)) return key;
  for (DType width : table.keyWidths()) {
    try {
      PMCC sized = frozenCopyOf(safeCast(key, info(width).name));
      if (table.find(sized) && safeCast(sized, key.type()).eq(key)) return sized;
    } catch (const Error&) {
      // No key of this width has that value.
    }
  }
  return key;
}

std::shared_ptr<const Content> collectionIn(const PMCC& whole) {
  auto content = portable(whole.cell()->snapshot());
  if (!hasParts(content.get())) throw changedType("a collection", typeNameOf(content.get()));
  return content;
}

std::optional<Part> partAt(const PMCC& whole, const PartKey& key) {
  auto at = [&](const PartKey& simplest) {
    return readCollection(whole, [&](const Content& content) { return partIn(content, simplest); });
  };
  auto* value = std::get_if<PMCC>(&key);
  if (!value) return at(key);
  PMCC frozen = keyFor(*value);
  if (frozen.is<std::string>()) return at(std::string_view(frozen.as<std::string>()));
  auto number = frozen.is<Integer>() ? frozen.as<Integer>().small() : std::nullopt;
  return number ? at(*number) : at(frozen);
}

size_t partCount(const PMCC& whole) {
  return readCollection(whole, [](const Content& content) {
    if (auto* sequence = builtIn<Sequence>(content)) return sequence->items.size();
    auto* table = builtIn<Table>(content);
    return table ? table->size() : builtIn<Record>(content)->fields.size();
  });
}

PartWriter::PartWriter(const Item& whole, Writer& out, bool sharesConstArrays)
    : whole_(whole),
      out_(out),
      options_{.isConst = whole.form == Item::Form::ConstContainer || whole.value.cell()->isFrozen(),
               .sharesConstArrays = sharesConstArrays} {}

uint32_t PartWriter::write(const Part& part) {
  if (part.item.form != Item::Form::Plain) {
    out_.foreign(holderOf(part.item, isConst() ? ContainerFlag::Const : 0));
    return 0;
  }
  const Content* content = part.content.get();
  if (content && content->write(out_)) return 0;
  uint32_t layout = layoutOf(content && !content->isBuiltIn() ? portable(part.content).get() : content);
  bool isTuple = layout == static_cast<uint32_t>(Layout::Tuple);
  if (layout && !(isTuple && holdsOnlyValues(*builtIn<Sequence>(*content)))) return layout;
  writeContainer(part.item.value, out_, options_);
  return 0;
}

std::vector<ViewedPart> PartWriter::writeAll(bool withKeys, bool withValues) {
  auto content = collectionIn(whole_.value);
  std::vector<ViewedPart> views;
  size_t place = 0;
  auto writePart = [&](Part& part) {
    if (uint32_t layout = write(part)) {
      views.push_back({place, layout, std::move(part.item.value)});
      out_.none();
    }
    place++;
  };
  if (auto* sequence = builtIn<Sequence>(*content)) {
    out_.begin(Collection::List, sequence->items.size());
    std::vector<std::shared_ptr<const Content>> contents;
    for (std::span<const Item> rest = sequence->items; !rest.empty(); rest = rest.subspan(contents.size())) {
      contents.clear();
      {
        std::lock_guard lock(changeLock());
        for (const Item& item : rest.first(std::min(rest.size(), kItemsPerLock)))
          contents.push_back(item.value.cell()->underLock());
      }
      for (size_t i = 0; i < contents.size(); i++) {
        if (rest[i].form == Item::Form::Plain && contents[i] && contents[i]->write(out_)) {
          place++;
        } else {
          Part part{rest[i], std::move(contents[i])};
          writePart(part);
        }
      }
    }
  } else if (auto* table = builtIn<Table>(*content)) {
    if (table->kind() != Collection::Dict) withKeys = true, withValues = false;
    out_.begin(Collection::List, table->size() * (withKeys + withValues));
    table->forEach([&](const Table::Entry& entry) {
      if (withKeys) {
        if (auto key = entry.key.cell()->snapshot(); !key || !key->write(out_))
          writeContainer(entry.key, out_, {.isConst = true, .sharesConstArrays = options_.sharesConstArrays});
        place++;
      }
      if (withValues) {
        Part part{*entry.item, entry.item->value.cell()->snapshot()};
        writePart(part);
      }
    });
  } else {
    throw changedType("another kind of collection", typeNameOf(content.get()));
  }
  out_.end();
  return views;
}

void PartWriter::writeLayout() {
  auto content = portable(whole_.value.cell()->snapshot());
  const Record unnamed;
  const Record* record = content ? builtIn<Record>(*content) : nullptr;
  if (!record) record = &unnamed;
  out_.begin(Collection::List, 4);
  out_.integer(layoutOf(content.get()));
  out_.string(record->name, false);
  out_.integer(record->version);
  out_.begin(Collection::List, record->fields.size());
  for (const std::string& field : record->fields) out_.string(field, false);
  out_.end();
  out_.end();
}

}  // namespace pmc
