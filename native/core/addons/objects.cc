#include "core/addons/objects.h"

#include <algorithm>
#include <map>
#include <mutex>

#include "core/container/native_types.h"
#include "core/lasting.h"

namespace pmc::addons {
namespace {

struct Registered;

// A type of one module. Those that are registered under one name share the first one's registration.
struct Type {
  const pmc_type* functions = nullptr;
  std::atomic<const Registered*> registered = nullptr;

  std::string name() const;
  bool matches(const Type& other) const { return this == &other || (registered && registered == other.registered); }
  const pmc_type& comparing() const;
};

using Context = std::unique_ptr<void, void (*)(void*)>;

struct Registered {
  const Type& first;
  std::string name, layout;
  uint32_t version;
  bool hasFields;
  std::vector<std::string> fields;
  Context context;
  decltype(pmc_registration::encode) encode;
  decltype(pmc_registration::decode) decode;
  decltype(pmc_registration::assign) assign;
  NativeType entry = {};

  std::string described() const { return (version ? "version " + std::to_string(version) + ", " : "") + layout; }
};

std::string Type::name() const { return registered ? registered.load()->name : functions->name; }

const pmc_type& Type::comparing() const { return *(registered ? registered.load()->first.functions : functions); }

// Nothing is ever removed.
struct Types {
  std::mutex mutex;
  std::map<const pmc_type*, Type> byAddress;
  std::map<std::string, std::unique_ptr<Registered>> byName;
};

Types& types() {
  static Lasting<Types> all;
  return *all;
}

Type& typeAt(const pmc_type* functions) {
  std::unique_lock lock(types().mutex);
  auto [place, isNew] = types().byAddress.try_emplace(functions);
  if (!isNew) return place->second;
  place->second.functions = functions;
  // Not under the lock: the loader has one too, and holds it while a module's initializers run.
  lock.unlock();
  // Node unloads a worker's addons with the worker, which its objects may outlive.
  if (auto keep = keepModuleLoaded.load()) keep(reinterpret_cast<const void*>(functions->destroy));
  return place->second;
}

class Object final : public Content {
 public:
  using Owned = std::unique_ptr<void, void (*)(void*)>;

  Object(const Type& of, Owned object) : of_(of), object_(std::move(object)) {}

  static std::shared_ptr<Object> adopt(const Type& of, void* object) {
    Owned owned(object, of.functions->destroy);
    return std::make_shared<Object>(of, std::move(owned));
  }
  // Null for any other content.
  static const Object* in(const Content* content, const Type& wanted) {
    auto* object = dynamic_cast<const Object*>(content);
    return object && object->of_.matches(wanted) ? object : nullptr;
  }

  void* address() const { return object_.get(); }

  const std::type_info& type() const override { return typeid(Object); }
  bool isBuiltIn() const override { return false; }
  std::optional<std::string> name() const override { return of_.name(); }
  bool write(Writer&) const override { return false; }
  const NativeType* registration() const override { return of_.registered ? &of_.registered.load()->entry : nullptr; }

  std::shared_ptr<Content> clone() const override {
    void* copy = nullptr;
    check(of_.functions->copy(address(), &copy));
    return adopt(of_, copy);
  }

  std::optional<bool> equals(const Content& other) const override {
    const Object* theirs = in(&other, of_);
    if (!theirs) return false;
    if (!of_.comparing().equal) return std::nullopt;
    uint32_t result = 0;
    check(of_.comparing().equal(address(), theirs->address(), &result));
    return result != 0;
  }

  std::optional<size_t> hash() const override {
    if (!of_.comparing().hash) return std::nullopt;
    uint64_t result = 0;
    check(of_.comparing().hash(address(), &result));
    return static_cast<size_t>(result);
  }

 private:
  const Type& of_;
  Owned object_;
};

// A number loses its width, which is the declaration's to know, as in the languages. A value with parts is frozen: it
// is a copy, so a write to it would reach nobody.
PMCC asField(const PMCC& value) {
  auto content = value.cell()->snapshot();
  if (!content || content->get<std::string>()) return value;
  auto dtype = content->isBuiltIn() ? dtypeNamed(typeNameOf(content.get())) : std::nullopt;
  if (!dtype) return frozenCopyOf(value);
  if (dtype == DType::Bool) return value;
  return safeCast(value, dtype <= DType::Uint64 ? "int" : dtype <= DType::Float64 ? "float64" : "complex128");
}

Record encoded(const Registered& type, const Content& content) {
  Record record{type.name, type.version, {}, type.fields};
  for (size_t i = 0; i < (type.hasFields ? type.fields.size() : 1); i++) {
    pmc_holder* result = nullptr;
    check(type.encode(type.context.get(), static_cast<const Object&>(content).address(), i, &result));
    std::unique_ptr<pmc_holder> value(result);
    record.items.push_back({asField(value->container)});
  }
  return record;
}

std::shared_ptr<Object> decoded(const Registered& type, const Record& record) {
  if (record.version != type.version) {
    throw Error("expected version " + std::to_string(type.version) + " of " + type.name + ", found version " +
                std::to_string(record.version));
  }
  std::vector<pmc_holder> values;
  for (PMCC& value : orderedFields(record, type.hasFields ? type.fields : std::vector<std::string>{"value"}))
    values.push_back({std::move(value), true});
  std::vector<const pmc_holder*> pointers;
  for (const pmc_holder& value : values) pointers.push_back(&value);
  void* object = nullptr;
  check(type.decode(type.context.get(), pointers.data(), &object));
  return Object::adopt(type.first, object);
}

void assignField(const Registered& type, Content& content, const std::string& field, const PMCC& value) {
  auto found = std::find(type.fields.begin(), type.fields.end(), field);
  if (found == type.fields.end()) throw Error("expected a field of " + type.name + ", found " + field);
  pmc_holder holder{value, true};
  auto index = static_cast<size_t>(found - type.fields.begin());
  check(type.assign(type.context.get(), static_cast<Object&>(content).address(), index, &holder));
}

NativeType entryFor(const Registered& type) {
  return {type.name, [&type](const Content& content) { return encoded(type, content); },
          [&type](const Record& record) {
            // Another version stays as it is, for one of the languages to migrate.
            return record.version == type.version ? PMC(std::make_shared<Cell>(decoded(type, record))) : make(record);
          },
          [&type](Content& content, const std::string& field, const PMCC& value) {
            assignField(type, content, field, value);
          }};
}

// A value of the type's name that is not yet its object: it is older than the registration, or of another version.
const Record* recordOf(const Content* content, const Type& type) {
  const Record* record = content ? content->get<Record>() : nullptr;
  return record && type.registered && record->name == type.name() ? record : nullptr;
}

// The content, if it is the object. Throws Error unless it can be made into one.
template <typename C>
std::shared_ptr<C> asObject(const std::shared_ptr<C>& content, const Type& type) {
  if (Object::in(content.get(), type)) return content;
  if (const Record* record = recordOf(content.get(), type)) return decoded(*type.registered, *record);
  std::string wanted = type.name(), found = typeNameOf(content.get());
  if (wanted == found) found += " from elsewhere. Register the type in each module that uses it";
  throw Error("expected a container of " + wanted + ", found one of " + found);
}

bool isName(std::string_view name, std::string_view alsoAllowed) {
  auto isLetter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; };
  return !name.empty() && isLetter(name[0]) && std::all_of(name.begin(), name.end(), [&](char c) {
    return isLetter(c) || (c >= '0' && c <= '9') || alsoAllowed.find(c) != std::string_view::npos;
  });
}

void checkNames(const Registered& type) {
  // What a container calls its own kinds, and the names of ts/registry/built-ins.ts.
  constexpr std::string_view kBuiltIn[] = {"empty",    "int",     "string",   "list",      "dict", "ndarray", "object",
                                           "pmc",      "wtf8",    "interned", "datetime",  "date", "time",    "UUID",
                                           "Fraction", "Decimal", "range",    "timedelta", "slice"};
  if (!isName(type.name, ".")) throw Error("expected a name of letters, digits, _ and ., found \"" + type.name + '"');
  if (isTextKeyword(type.name) || std::count(std::begin(kBuiltIn), std::end(kBuiltIn), type.name))
    throw Error("expected a name of your own, found the built-in " + type.name);
  if (type.version > INT32_MAX) throw Error("expected a version below 2^31 for " + type.name, ErrorKind::Range);
  for (const std::string& field : type.fields) {
    if (!isName(field, "") || field == "__proto__")
      throw Error("expected fields of letters, digits and _ in " + type.name + ", found \"" + field + '"');
    if (std::count(type.fields.begin(), type.fields.end(), field) > 1)
      throw Error("expected fields that differ in " + type.name + ", found " + field + " twice");
  }
}

}  // namespace

void allowFlags(uint32_t flags, uint32_t allowed) {
  if (flags & ~allowed)
    throw Error("expected flags within " + std::to_string(allowed) + ", found " + std::to_string(flags));
}

void makeObject(const pmc_type* type, void* object, pmc_holder** result) {
  Object::Owned owned(object, type->destroy);
  const Type& of = typeAt(type);
  *result = handOut(PMC(std::make_shared<Cell>(std::make_shared<Object>(of, std::move(owned)))));
}

void holdsObject(const pmc_holder* holder, const pmc_type* type, uint32_t* result) {
  auto content = holder->container.cell()->snapshot();
  const Type& wanted = typeAt(type);
  *result = Object::in(content.get(), wanted) || recordOf(content.get(), wanted);
}

void visitObject(const pmc_holder* holder, const pmc_type* type, uint32_t flags, pmc_object_visitor visit,
                 void* context) {
  allowFlags(flags, PMC_CONST);
  const Type& wanted = typeAt(type);
  auto visitHeld = [&](std::shared_ptr<const Content> object) {
    check(visit(context, static_cast<const Object&>(*object).address()));
  };
  if (flags & PMC_CONST) return visitHeld(asObject(holder->container.cell()->snapshot(), wanted));
  holder->writable().cell()->change(
      [&](std::shared_ptr<Content>& content) { visitHeld(content = asObject(content, wanted)); });
}

void registerType(const pmc_type* type, const pmc_registration* given) {
  Context context(given->context, given->discard);
  Type& own = typeAt(type);
  std::vector<std::string> fields(given->fields, given->fields + (given->fields ? given->field_count : 0));
  auto added = std::make_unique<Registered>(Registered{own, given->name, given->layout, given->version,
                                                       given->fields != nullptr, std::move(fields), std::move(context),
                                                       given->encode, given->decode, given->assign});
  checkNames(*added);

  std::lock_guard lock(types().mutex);
  if (own.registered && own.name() != added->name)
    throw Error(std::string(type->name) + " is already registered, as " + own.name());
  auto known = types().byName.find(added->name);
  if (known == types().byName.end()) {
    if (findNativeType(added->name)) throw Error(added->name + " is already registered");
    known = types().byName.emplace(added->name, nullptr).first;
    known->second = std::move(added);
    // Published first, since another thread may decode a value as soon as the name is known.
    known->second->entry = entryFor(*known->second);
    own.registered = known->second.get();
    return addNativeName(known->second->entry);
  }
  if (known->second->described() != added->described() || known->second->fields != added->fields) {
    throw Error("expected " + added->name + " as it is already registered (" + known->second->described() +
                "), found another (" + added->described() + ")");
  }
  own.registered = known->second.get();
}

}  // namespace pmc::addons
