#include "core/container/container.h"

#include <algorithm>
#include <cstdlib>
#include <mutex>
#include <ostream>
#include <unordered_set>

#include "core/container/events.h"
#include "core/container/intern.h"
#include "core/container/native_types.h"
#include "core/lasting.h"

#if __has_include(<cxxabi.h>)
#include <cxxabi.h>
#endif

namespace pmc {
namespace {

constexpr size_t kDeepestDestruction = 128;

std::string nameOf(const std::type_info& type) {
  if (type == typeid(std::string)) return "string";
  if (const NativeType* registered = findNativeType(type)) return registered->name;
#if __has_include(<cxxabi.h>)
  std::unique_ptr<char, decltype(&std::free)> name(abi::__cxa_demangle(type.name(), nullptr, nullptr, nullptr),
                                                   std::free);
  if (name) return name.get();
#endif
  return type.name();
}

}  // namespace

std::recursive_mutex& changeLock() {
  static Lasting<std::recursive_mutex> mutex;
  return *mutex;
}

// Containers can be nested one by one to any depth, so past some levels the outermost destructor takes over.
Cell::~Cell() {
  if (interned_) InternTable::forget(*this);
  thread_local size_t depth = 0;
  thread_local std::vector<std::shared_ptr<Content>>* postponed = nullptr;
  if (depth >= kDeepestDestruction) {
    postponed->push_back(std::move(content_));
    return;
  }
  std::vector<std::shared_ptr<Content>> later;
  if (depth++ == 0) postponed = &later;
  content_ = nullptr;
  while (!later.empty()) {
    auto next = std::move(later.back());
    later.pop_back();
  }
  if (--depth == 0) postponed = nullptr;
}

std::shared_ptr<const Content> Cell::snapshot() const {
  if (isFrozen()) return content_;
  std::lock_guard lock(changeLock());
  return content_;
}

bool Cell::isInside(const Content& root) const {
  std::vector<const Content*> pending{&root};
  std::unordered_set<const Cell*> seen;
  bool found = false;
  while (!pending.empty() && !found) {
    const Content* content = pending.back();
    pending.pop_back();
    forEachItem(*content, [&](const Item& item) {
      const auto& cell = item.value.cell();
      found = found || cell.get() == this;
      bool isNew = cell.use_count() == 1 || seen.insert(cell.get()).second;
      if (isNew && !cell->isFrozen() && cell->content_) pending.push_back(cell->content_.get());
    });
  }
  return found;
}

void Cell::change(const std::function<void(std::shared_ptr<Content>&)>& edit, const Content* incoming) {
  if (isFrozen()) throw Error("expected a container that can be changed, found an interned one");
  std::lock_guard lock(changeLock());
  if (incoming && isInside(*incoming))
    throw Error("expected a value to put in a container, found that container itself inside it");
  if (content_.use_count() > 1) content_ = content_->clone();
  // Reading the count orders nothing. Dropping a copy does, so a change in place comes after all reading of snapshots.
  std::shared_ptr<Content>{content_}.reset();
  edit(content_);
}

std::string typeNameOf(const Content* content) {
  if (!content) return "empty";
  auto name = content->name();
  return name ? *name : nameOf(content->type());
}

std::string PMCC::type() const { return typeNameOf(cell_->snapshot().get()); }

void PMCC::refuse(const std::type_info& wanted, const Content* found) {
  throw Error("expected a container of " + nameOf(wanted) + ", found one of " + typeNameOf(found));
}

bool PMCC::hasViews() const {
  std::vector<std::shared_ptr<const Content>> contents{cell_->snapshot()};
  // For each part with several holders, those not yet found inside this container.
  std::unordered_map<const Cell*, long> outsiders;
  for (size_t next = 0; next < contents.size(); next++) {
    const Content* content = contents[next].get();
    if (!content) continue;
    if (auto* array = content->get<Array>(); array && array->owner.use_count() > 1) return true;
    forEachItem(*content, [&](const Item& item) {
      if (item.form != Item::Form::Plain || item.value.cell()->isFrozen()) return;
      if (long holders = item.value.useCount(); holders > 1) {
        auto [entry, isNew] = outsiders.try_emplace(item.value.cell().get(), holders);
        entry->second--;
        if (!isNew) return;
      }
      contents.push_back(item.value.cell()->snapshot());
    });
  }
  return std::any_of(outsiders.begin(), outsiders.end(), [](const auto& entry) { return entry.second > 0; });
}

std::string PMCC::toString() const {
  TreeWriter writer;
  writeContainer(*this, writer, {.describesOpaque = true});
  return printText(writer.finish(), true);
}

void PMC::set(const PMCC& value) const {
  auto copy = copyOf(value).cell()->snapshot();
  std::shared_ptr<Content> fresh = copy ? copy->clone() : nullptr;
  cell_->change([&](std::shared_ptr<Content>& content) { content.swap(fresh); }, copy.get());
}

std::ostream& operator<<(std::ostream& stream, const PMCC& container) { return stream << container.toString(); }

}  // namespace pmc
