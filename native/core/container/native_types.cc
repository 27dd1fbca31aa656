#include "core/container/native_types.h"

#include <map>
#include <mutex>
#include <typeindex>

#include "core/lasting.h"

namespace pmc {
namespace {

// Entries are never removed, so pointers to them last.
struct NativeTypes {
  std::mutex mutex;
  std::map<std::type_index, NativeType> byType;
  std::map<std::string, const NativeType*, std::less<>> byName;
};

// A function, because programs register their types from static initializers.
NativeTypes& nativeTypes() {
  static Lasting<NativeTypes> types;
  return *types;
}

std::string listed(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return "(" + text + ")";
}

}  // namespace

void addNativeType(const std::type_info& type, NativeType entry) {
  NativeTypes& types = nativeTypes();
  std::lock_guard lock(types.mutex);
  if (types.byType.contains(type) || types.byName.contains(entry.name))
    throw Error(entry.name + " is already registered");
  const NativeType& added = types.byType[type] = std::move(entry);
  types.byName[added.name] = &added;
}

void addNativeName(const NativeType& entry) {
  NativeTypes& types = nativeTypes();
  std::lock_guard lock(types.mutex);
  if (!types.byName.emplace(entry.name, &entry).second) throw Error(entry.name + " is already registered");
}

const NativeType* findNativeType(const std::type_info& type) {
  NativeTypes& types = nativeTypes();
  std::lock_guard lock(types.mutex);
  auto found = types.byType.find(type);
  return found == types.byType.end() ? nullptr : &found->second;
}

const NativeType* findNativeType(std::string_view name) {
  NativeTypes& types = nativeTypes();
  std::lock_guard lock(types.mutex);
  auto found = types.byName.find(name);
  return found == types.byName.end() ? nullptr : found->second;
}

std::shared_ptr<const Content> portable(std::shared_ptr<const Content> content) {
  if (!content || content->isBuiltIn()) return content;
  const NativeType* type = content->registration();
  if (!type) type = findNativeType(content->type());
  return type ? std::make_shared<Holder<Record>>(type->encode(*content)) : content;
}

PMC makeFromRecord(Record record) {
  const NativeType* type = findNativeType(record.name);
  return type ? type->decode(record) : make(std::move(record));
}

std::vector<PMCC> orderedFields(const Record& record, const std::vector<std::string>& names) {
  std::vector<PMCC> values;
  size_t positional = record.items.size() - record.fields.size();
  for (size_t i = 0; i < names.size(); i++) {
    if (const Item* item = i < positional ? &record.items[i] : record.find(names[i])) values.push_back(item->value);
  }
  if (values.size() == names.size() && record.items.size() == names.size()) return values;
  throw Error("expected " + record.name + " with the fields " + listed(names) + ", found " + listed(record.fields));
}

}  // namespace pmc
