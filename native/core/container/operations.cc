#include "core/container/operations.h"

#include <algorithm>
#include <map>

#include "core/container/native_types.h"
#include "core/container/parts.h"

namespace pmc {
namespace {

class Call {
 public:
  Call(std::span<Item> args, Writer& out, bool sharesConstArrays)
      : args_(args), out_(out), sharesConstArrays_(sharesConstArrays) {}

  void make() { out_.foreign(holderOf(arg(0).form == Item::Form::Plain ? arg(0) : Item{copyOf(self())})); }
  void vector() {
    auto dtype = dtypeNamed(textAt(0));
    if (!dtype) throw Error("expected a dtype such as float32, found " + textAt(0));
    if (integer(1) < 0) throw Error("expected a length from 0, found " + std::to_string(integer(1)), ErrorKind::Range);
    out_.foreign(holderOf({makeVector(*dtype, static_cast<size_t>(integer(1)))}));
  }
  void holder() { out_.foreign(holderOf(arg(0), static_cast<uint8_t>(integer(1)))); }
  void intern() { out_.foreign(holderOf({self().intern()})); }
  void cast() { out_.foreign(holderOf({safeCast(self(), textAt(1)), arg(0).form})); }

  void type() { out_.string(self().type(), false); }
  void text() { out_.string(self().toString(), true); }
  void value() { writeValue(self(), isConst()); }
  void eq() { out_.boolean(self().eq(arg(1).value)); }
  void same() { out_.boolean(self().same(arg(1).value)); }
  void hash() { out_.integer(static_cast<int64_t>(self().hash() >> 11)); }
  void isInterned() { out_.boolean(self().isInterned()); }
  // The arguments are holders too.
  void useCount() { out_.integer(self().useCount() - 1); }
  void hasViews() { out_.boolean(self().hasViews()); }

  void assign() {
    writable().set(arg(1).value);
    out_.none();
  }

  void length() { out_.integer(static_cast<int64_t>(partCount(self()))); }

  // All at one moment: a list's items, a set's members, or a dict's keys and values in turn.
  void entryContainers() {
    auto content = collectionIn(self());
    auto write = [&](const Item& item) { out_.foreign(holderOf(item, constFlag())); };
    if (auto* sequence = content->get<Sequence>()) {
      out_.begin(Collection::List, sequence->items.size());
      std::for_each(sequence->items.begin(), sequence->items.end(), write);
    } else {
      const Table& table = as<Table>(*content);
      out_.begin(Collection::List, table.size() * (table.kind() == Collection::Dict ? 2 : 1));
      table.forEach([&](const Table::Entry& entry) {
        write({entry.key});
        if (entry.item) write(*entry.item);
      });
    }
    out_.end();
  }

  void put() {
    Holder<Sequence> incoming({false, {arg(2)}});
    bool isTable = collectionIn(self())->get<Table>();
    PMCC key = isTable ? keyFor(arg(1).value) : arg(1).value;
    std::optional<Item> displaced;  // dropped after the lock
    change(
        [&](std::shared_ptr<Content>& content) {
          if (auto* table = content->get<Table>(); table && isTable && table->kind() == Collection::Dict) {
            key = spelledAsIn(*table, key);
            if (auto* old = table->find(key)) displaced = old->item;
            table->put({key, arg(2)});
          } else if (content->get<Sequence>()) {
            auto& items = list(*content);
            auto index = static_cast<size_t>(integer(1));
            if (index >= items.size())
              throw Error(
                  "expected an index below " + std::to_string(items.size()) + ", found " + std::to_string(integer(1)),
                  ErrorKind::Range);
            displaced = std::exchange(items[index], arg(2));
          } else {
            putField(content);
          }
        },
        &incoming);
    out_.none();
  }

  // (start, count, items): as Array.prototype.splice, in one step. Gives the removed items.
  void splice() {
    const auto& added = arg(3).value.as<Sequence>().items;
    Holder<Sequence> incoming({false, added});
    std::vector<Item> removed;
    change(
        [&](std::shared_ptr<Content>& content) {
          auto& items = list(*content);
          auto size = static_cast<int64_t>(items.size());
          int64_t start = std::clamp<int64_t>(integer(1) < 0 ? size + integer(1) : integer(1), 0, size);
          auto first = items.begin() + start, last = first + std::clamp<int64_t>(integer(2), 0, size - start);
          removed.assign(first, last);
          items.insert(items.erase(first, last), added.begin(), added.end());
        },
        &incoming);
    out_.begin(Collection::List, removed.size());
    for (const Item& item : removed)
      item.form == Item::Form::Plain ? writeValue(item.value, false) : out_.foreign(holderOf(item));
    out_.end();
  }

  // (order): the items at these indices, for sort and reverse.
  void reorder() {
    std::vector<size_t> order;
    for (const Item& index : arg(1).value.as<Sequence>().items) order.push_back(safeAs<uint64_t>(index.value));
    change([&](std::shared_ptr<Content>& content) {
      auto& items = list(*content);
      if (order.size() != items.size())
        throw Error("expected a list that stays the same while it is sorted, found one that changed");
      std::vector<Item> sorted;
      for (size_t index : order) sorted.push_back(items.at(index));
      items.swap(sorted);
    });
    out_.none();
  }

  void add() {
    PMCC key = keyFor(arg(1).value);
    changeTable([&](Table& table) {
      if (table.kind() == Collection::Dict) throw changedType("set", "dict");
      return table.put({spelledAsIn(table, key), std::nullopt});
    });
  }
  void remove() {
    PMCC key = keyFor(arg(1).value);
    changeTable([&](Table& table) { return table.remove(spelledAsIn(table, key)); });
  }
  void clear() {
    changeTable([](Table& table) { return std::exchange(table, Table(table.kind())).size() > 0; });
  }

 private:
  template <typename T, typename C>
  static std::conditional_t<std::is_const_v<C>, const T, T>& as(C& content) {
    if (!content.template get<T>()) throw changedType("another kind of collection", typeNameOf(&content));
    return *content.template get<T>();
  }

  static std::vector<Item>& list(Content& content) {
    if (as<Sequence>(content).isTuple) throw Error("expected a list to change, found a tuple");
    return as<Sequence>(content).items;
  }

  const Item& arg(size_t index) const {
    if (index >= args_.size()) throw Error("expected more arguments for a container operation");
    return args_[index];
  }
  const PMCC& self() const { return arg(0).value; }
  bool isConst() const { return arg(0).form == Item::Form::ConstContainer || self().cell()->isFrozen(); }
  uint8_t constFlag() const { return isConst() ? ContainerFlag::Const : 0; }
  std::string textAt(size_t index) const { return arg(index).value.get<std::string>(); }
  int64_t integer(size_t index) const {
    auto value = arg(index).value.get<Integer>().small();
    if (!value) throw Error("expected a 64-bit integer, found a larger one", ErrorKind::Range);
    return *value;
  }

  PMC writable() const {
    if (isConst()) throw Error("expected a container that can be changed, found a const one (a PMCC)");
    return PMC(self().cell());
  }

  template <typename Edit>
  void change(Edit&& edit, const Content* incoming = nullptr) const {
    writable().cell()->change(
        [&](std::shared_ptr<Content>& content) {
          if (!content) throw changedType("a collection", "empty");
          edit(content);
        },
        incoming);
  }

  template <typename Edit>
  void changeTable(Edit&& edit) {
    bool result = false;
    change([&](std::shared_ptr<Content>& content) {
      if (as<Table>(*content).kind() == Collection::FrozenSet)
        throw Error("expected a set to change, found a frozen set");
      result = edit(as<Table>(*content));
    });
    out_.boolean(result);
  }

  void putField(std::shared_ptr<Content>& content) const {
    if (const NativeType* type = content->registration()) return type->assign(*content, textAt(1), arg(2).value);
    Record record = as<Record>(*portable(content));
    const Item* old = record.find(textAt(1));
    if (!old) throw Error("expected a field of " + record.name + ", found " + textAt(1));
    record.items[static_cast<size_t>(old - record.items.data())] = arg(2);
    content = makeFromRecord(std::move(record)).cell()->snapshot()->clone();
  }

  void writeValue(const PMCC& container, bool isConst) {
    writeContainer(container, out_, {.isConst = isConst, .sharesConstArrays = sharesConstArrays_});
  }

  std::span<Item> args_;
  Writer& out_;
  bool sharesConstArrays_;
};

#define PMC_ENTRY(name) {#name, &Call::name},
constexpr std::pair<std::string_view, void (Call::*)()> kOperations[] = {PMC_CONTAINER_OPERATIONS(PMC_ENTRY)};
#undef PMC_ENTRY

}  // namespace

std::shared_ptr<Foreign> holderOf(const Item& item, uint8_t flags) {
  if (item.form == Item::Form::ConstContainer || item.value.cell()->isFrozen()) flags |= ContainerFlag::Const;
  return std::make_shared<ContainerRef>(item.value, flags);
}

void operate(std::string_view operation, std::span<Item> args, Writer& out, bool sharesConstArrays) {
  for (auto [name, method] : kOperations) {
    if (name == operation) return (Call(args, out, sharesConstArrays).*method)();
  }
  throw Error("expected a container operation, found " + std::string(operation));
}

}  // namespace pmc
