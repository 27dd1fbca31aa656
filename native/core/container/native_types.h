#pragma once

#include "core/container/cast.h"
#include "core/container/kinds.h"

// C++ types that reach JavaScript, Python and the formats under a name, as their registered types do.
namespace pmc {

struct NativeType {
  std::string name;
  std::function<Record(const Content&)> encode;
  std::function<PMC(const Record&)> decode;
  // Changes one field in place, which keeps the members that are no fields. May be null.
  std::function<void(Content&, const std::string& field, const PMCC& value)> assign = nullptr;
};

// Throws Error if the name or the type is taken.
void addNativeType(const std::type_info& type, NativeType entry);
// For a type that Content::registration finds. The entry must last. Throws Error if the name is taken.
void addNativeName(const NativeType& entry);
// Null if there is none.
const NativeType* findNativeType(const std::type_info& type);
const NativeType* findNativeType(std::string_view name);

// The content as a Record if it is of a registered C++ type, else the content itself.
std::shared_ptr<const Content> portable(std::shared_ptr<const Content> content);
// The reverse.
PMC makeFromRecord(Record record);

// The values of exactly these fields. Throws Error, with both lists, if the record has others.
std::vector<PMCC> orderedFields(const Record& record, const std::vector<std::string>& names);

template <typename T, typename Member>
struct FieldOf {
  std::string name;
  Member T::* member;
};

template <typename T, typename Member>
FieldOf<T, Member> field(std::string name, Member T::* member) {
  return {std::move(name), member};
}

// registerType<Point>("Point", field("x", &Point::x), field("y", &Point::y))
template <std::default_initializable T, typename... Members>
void registerType(const std::string& name, FieldOf<T, Members>... fields) {
  auto encode = [=](const Content& content) {
    [[maybe_unused]] const T& value = *content.get<T>();
    return Record{name, 0, {Item{make(value.*fields.member)}...}, {fields.name...}};
  };
  auto decode = [=](const Record& record) {
    T value{};
    size_t index = 0;
    std::vector<PMCC> values = orderedFields(record, {fields.name...});
    [[maybe_unused]] auto assign = [&]<typename Member>(const FieldOf<T, Member>& one) {
      try {
        value.*one.member = safeAs<Member>(values[index++]);
      } catch (Error& error) {
        error.atField(one.name);
        throw;
      }
    };
    (assign(fields), ...);
    return make(std::move(value));
  };
  addNativeType(typeid(T), {name, encode, decode});
}

// For a type that is one value of another kind.
template <typename T>
void registerType(const std::string& name, std::function<PMCC(const T&)> encode, std::function<T(const PMCC&)> decode) {
  addNativeType(typeid(T),
                {name, [=](const Content& content) { return Record{name, 0, {{encode(*content.get<T>())}}, {}}; },
                 [=](const Record& record) { return make(decode(orderedFields(record, {"value"})[0])); }});
}

}  // namespace pmc
