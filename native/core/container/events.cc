#include "core/container/events.h"

#include "core/container/native_types.h"
#include "core/container/walk.h"
#include "core/shared_blocks.h"

namespace pmc {
namespace {

class ContainerReader {
 public:
  ContainerReader(Writer& out, WriteOptions options) : out_(out), options_(options) {}

  void read(const PMCC& container, bool isConst, bool mayRepeat) {
    auto content = portable(container.cell()->snapshot());
    bool hasIdentity = content && (content->get<Sequence>() || content->get<Table>() || content->get<Record>() ||
                                   content->get<Array>() || content->get<Bytes>());
    if (mayRepeat && hasIdentity) {
      if (auto known = anchors_.find(container.cell()); known != anchors_.end()) return out_.reference(known->second);
      anchors_.emplace(container.cell(), out_.anchor());
    }
    bool marked = options_.marksInterned && container.isInterned();
    if (marked) out_.beginNamed(out_.names().intern("interned"), 0, 1);
    content ? readContent(*content, isConst, container.cell()->isFrozen()) : out_.none();
    if (marked) out_.end();
  }

 private:
  void readItem(const Item& item, bool isConst) {
    read(item.value, isConst || item.form == Item::Form::ConstContainer, item.value.useCount() > 1);
  }

  void readContent(const Content& content, bool isConst, bool isFrozen) {
    if (auto* sequence = content.get<Sequence>()) {
      out_.begin(sequence->isTuple ? Collection::Tuple : Collection::List, sequence->items.size());
      readItems(sequence->items, {}, isConst);
    } else if (auto* record = content.get<Record>()) {
      out_.beginNamed(out_.names().intern(record->name), record->version, record->items.size());
      readItems(record->items, record->fields, isConst);
    } else if (auto* table = content.get<Table>()) {
      out_.begin(table->kind(), table->size());
      table->forEach([&](const Table::Entry& entry) { readEntry(entry, isConst); });
      out_.end();
    } else {
      readLeaf(content, isConst, isFrozen);
    }
  }

  [[gnu::noinline]] void readLeaf(const Content& content, bool isConst, bool isFrozen) {
    if (auto* held = content.get<Array>()) {
      Array array = *held;
      array.readOnly = isFrozen || (isConst && !options_.sharesConstArrays);
      array.heldElsewhere = true;
      return out_.array(array);
    }
    auto* foreign = content.get<ForeignObject>();
    if (foreign && options_.describesOpaque) return out_.string("<" + foreign->object->describe() + ">", false);
    if (content.write(out_)) return;
    if (options_.describesOpaque) return out_.string("<" + typeNameOf(&content) + ">", false);
    throw Error("expected a registered C++ type, found " + typeNameOf(&content));
  }

  void readItems(const std::vector<Item>& items, const std::vector<std::string>& fields, bool isConst) {
    size_t positional = items.size() - fields.size();
    for (size_t i = 0; i < items.size(); i++) {
      try {
        if (i >= positional) out_.field(out_.names().intern(fields[i - positional]));
        readItem(items[i], isConst);
      } catch (Error& error) {
        i < positional ? error.atIndex(i) : error.atField(fields[i - positional]);
        throw;
      }
    }
    out_.end();
  }

  void readEntry(const Table::Entry& entry, bool isConst) {
    if (entry.item) out_.key();
    read(entry.key, true, entry.key.useCount() > 1);
    try {
      if (entry.item) readItem(*entry.item, isConst);
    } catch (Error& error) {
      entry.key.is<std::string>() ? error.atField(entry.key.as<std::string>())
                                  : error.atStep("[" + entry.key.toString() + "]");
      throw;
    }
  }

  Writer& out_;
  WriteOptions options_;
  std::unordered_map<std::shared_ptr<Cell>, uint32_t> anchors_;
};

class KeyMaker {
 public:
  PMCC immutable(const PMCC& value) {
    Level level(depth_);
    auto content = value.cell()->snapshot();
    if (auto* table = content ? content->get<Table>() : nullptr; table && table->kind() == Collection::Set) {
      Table frozen(Collection::FrozenSet);
      table->forEach([&](const Table::Entry& entry) { frozen.put(entry); });
      return make(std::move(frozen));
    }
    auto* sequence = content ? content->get<Sequence>() : nullptr;
    if (!sequence) return value;
    if (auto known = tuples_.find(value.cell()); known != tuples_.end()) return known->second;
    Sequence tuple{true, {}};
    for (const Item& item : sequence->items) tuple.items.push_back({immutable(item.value)});
    return tuples_.emplace(value.cell(), make(std::move(tuple))).first->second;
  }

 private:
  std::unordered_map<std::shared_ptr<Cell>, PMCC> tuples_;
  size_t depth_ = 0;
};

PMC makeTable(Collection kind, std::span<Item> items) {
  Table table(kind);
  size_t stride = kind == Collection::Dict ? 2 : 1;
  for (size_t i = 0; i < items.size(); i += stride) {
    if (table.put({keyFor(items[i].value), stride == 2 ? std::optional(std::move(items[i + 1])) : std::nullopt}))
      continue;
    throw Error("expected keys that differ by value, found " + items[i].value.toString().substr(0, 60) + " twice");
  }
  return make(std::move(table));
}

}  // namespace

void writeContainer(const PMCC& container, Writer& out, WriteOptions options) {
  ContainerReader(out, options).read(container, options.isConst, false);
}

bool ContainerRef::writeByValue(Writer& out) const {
  writeContainer(container_, out, {.marksInterned = true});
  return true;
}

PMCC keyFor(const PMCC& value) { return frozenCopyOf(KeyMaker().immutable(value)); }

void ContainerWriter::push(Item item) {
  if (pendingAnchor_) anchored_[*std::exchange(pendingAnchor_, std::nullopt)] = item;
  stack_.push_back(std::move(item));
}

void ContainerWriter::bytes(std::span<const std::byte> content) {
  push({make(Bytes{{reinterpret_cast<const char*>(content.data()), content.size()}})});
}

void ContainerWriter::array(const Array& value) {
  Array copy = copyAlike(value);
  copy.untyped = false;
  push({make(std::move(copy))});
}

void ContainerWriter::foreign(const std::shared_ptr<Foreign>& object) {
  if (object->origin() != Origin::Container) return push({make(ForeignObject{object})});
  const auto& holder = static_cast<const ContainerRef&>(*object);
  push(
      {holder.container(), holder.flags() & ContainerFlag::Const ? Item::Form::ConstContainer : Item::Form::Container});
}

void ContainerWriter::field(const Name& name) {
  auto& record = frames_.back().record;
  record ? record->fields.push_back(name.text) : push({make(name.text)});
}

void ContainerWriter::onAnchor(uint32_t anchor) {
  anchored_.emplace_back();
  pendingAnchor_ = anchor;
}

void ContainerWriter::reference(uint32_t anchor) {
  if (!anchored_.at(anchor)) throw Error("expected a value that a container can hold, found one inside itself");
  push(*anchored_[anchor]);
}

void ContainerWriter::onBegin(Collection kind, size_t) {
  frames_.push_back({kind, std::nullopt, stack_.size(), std::exchange(pendingAnchor_, std::nullopt)});
}

void ContainerWriter::onBeginNamed(const Name& type, uint32_t version, size_t size) {
  onBegin(Collection::Tuple, size);
  frames_.back().record = Record{type.text, version, {}, {}};
}

void ContainerWriter::onEnd() {
  Frame frame = std::move(frames_.back());
  frames_.pop_back();
  auto first = stack_.begin() + static_cast<ptrdiff_t>(frame.start);
  std::vector<Item> items(std::make_move_iterator(first), std::make_move_iterator(stack_.end()));
  stack_.erase(first, stack_.end());
  pendingAnchor_ = frame.anchor;
  if (!frame.record) {
    bool isSequence = frame.kind <= Collection::Tuple;
    return push({isSequence ? make(Sequence{frame.kind == Collection::Tuple, std::move(items)})
                            : makeTable(frame.kind, items)});
  }
  if (frame.record->name == "interned" && items.size() == 1)
    return push({items[0].value.intern(), Item::Form::ConstContainer});
  frame.record->items = std::move(items);
  push({makeFromRecord(std::move(*frame.record))});
}

}  // namespace pmc
