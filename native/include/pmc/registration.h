#pragma once

// Names for C++ types, in both languages and every format. Include pmc.h, node.h or python.h instead.

#include "containers.h"

namespace pmc {
inline namespace v1 {

// "Point", or {"Point", 2} with the version of its stored data.
struct TypeName {
  TypeName(const char* text, uint32_t number = 0) : name(text), version(number) {}
  TypeName(std::string text, uint32_t number = 0) : name(std::move(text)), version(number) {}

  std::string name;
  uint32_t version;
};

template <typename T, typename Member>
struct FieldOf {
  std::string name;
  Member T::* member;
};

template <typename T, typename Member>
FieldOf<T, Member> field(std::string name, Member T::* member) {
  return {std::move(name), member};
}

namespace detail {

// A type that is not trivially copyable may hold the standard library's objects, whose insides differ.
constexpr const char* standardLibrary() {
#if defined(_LIBCPP_ABI_VERSION)
  return _LIBCPP_ABI_VERSION == 1 ? "libc++" : "libc++ with a later ABI";
#elif defined(_GLIBCXX_DEBUG)
  return "libstdc++ in debug mode";
#elif defined(__GLIBCXX__)
  return _GLIBCXX_USE_CXX11_ABI ? "libstdc++" : "libstdc++ with the old ABI";
#elif defined(_ITERATOR_DEBUG_LEVEL)
  return _ITERATOR_DEBUG_LEVEL ? "MSVC in debug mode" : "MSVC";
#else
  return "an unknown standard library";
#endif
}

// Modules from different releases compare these texts, so their wording never changes.
template <typename T>
std::string layoutOf() {
  if constexpr (isNumber<T>) {
    return dtypeName<T>();
  } else if constexpr (std::is_same_v<T, std::string>) {
    return "string";
  } else if constexpr (!isObject<T>) {
    return (IsVector<T>::value ? "vector of " : "optional ") + layoutOf<typename T::value_type>();
  } else {
    std::string layout = std::to_string(sizeof(T)) + " bytes aligned to " + std::to_string(alignof(T));
    return std::is_trivially_copyable_v<T> ? layout : layout + " with " + standardLibrary();
  }
}

template <typename T>
struct Codec {
  std::vector<std::function<PMCC(const T&)>> encoders;
  std::vector<std::function<void(T&, const PMCC&)>> assigners;
  std::function<T(const Codec&, const pmc_holder* const*)> decode;
};

inline PMCC held(const pmc_holder* holder) { return PMCC(api().hold, holder, PMC_CONST); }

template <typename T>
void addType(const TypeName& name, const std::string& layout, const char* const* fields, Codec<T> codec) {
  pmc_registration entry{};
  entry.api_version = PMC_API_VERSION;
  entry.version = name.version;
  entry.name = name.name.c_str();
  entry.layout = layout.c_str();
  entry.fields = fields;
  entry.field_count = codec.assigners.size();
  entry.encode = [](void* context, const void* object, size_t index, pmc_holder** result) {
    return attempt([&] {
      PMCC value = static_cast<Codec<T>*>(context)->encoders[index](*static_cast<const T*>(object));
      check(api().hold(value.handle(), 0, result));
    });
  };
  entry.decode = [](void* context, const pmc_holder* const* values, void** result) {
    const auto& own = *static_cast<Codec<T>*>(context);
    return attempt([&] { *result = new T(own.decode(own, values)); });
  };
  entry.assign = [](void* context, void* object, size_t index, const pmc_holder* value) {
    return attempt([&] { static_cast<Codec<T>*>(context)->assigners[index](*static_cast<T*>(object), held(value)); });
  };
  entry.discard = [](void* context) { delete static_cast<Codec<T>*>(context); };
  auto* add = api().register_type;
  const pmc_type* type = typeOf<T>();
  entry.context = new Codec<T>(std::move(codec));
  check(add(type, &entry));
}

template <typename T, typename Owner, typename Member>
void addField(Codec<T>& codec, std::string& layout, const T& sample, const FieldOf<Owner, Member>& one) {
  static_assert(!std::is_base_of_v<PMCC, Member>, "a field cannot be a container: put both in a makeDict");
  codec.encoders.push_back([member = one.member](const T& object) { return make(object.*member); });
  codec.assigners.push_back([one](T& object, const PMCC& value) {
    within([&] { return "." + one.name; }, [&] { object.*one.member = value.get<Member>(); });
  });
  auto offset = reinterpret_cast<const char*>(std::addressof(sample.*one.member)) -
                reinterpret_cast<const char*>(std::addressof(sample));
  layout += ", " + one.name + ": " + layoutOf<Member>() + " at " + std::to_string(offset);
}

}  // namespace detail

// registerType<Point>("Point", field("x", &Point::x), field("y", &Point::y)). Repeating it does nothing.
template <typename T, typename... Owners, typename... Members>
void registerType(const TypeName& name, const FieldOf<Owners, Members>&... fields) {
  static_assert(std::is_default_constructible_v<T>, "a type with fields needs a default constructor");
  detail::Codec<T> codec;
  codec.decode = [](const detail::Codec<T>& own, const pmc_holder* const* values) {
    T object{};
    for (size_t i = 0; i < own.assigners.size(); i++) own.assigners[i](object, detail::held(values[i]));
    return object;
  };
  std::string layout = detail::layoutOf<T>();
  [[maybe_unused]] auto sample = std::make_unique<T>();
  (detail::addField(codec, layout, *sample, fields), ...);
  const char* names[] = {fields.name.c_str()..., nullptr};
  detail::addType(name, layout, names, std::move(codec));
}

// For a type that is one value of another kind.
template <typename T>
void registerType(const TypeName& name, std::function<PMCC(const T&)> encode, std::function<T(const PMCC&)> decode) {
  detail::Codec<T> codec;
  codec.encoders.push_back(std::move(encode));
  codec.decode = [decode](const detail::Codec<T>&, const pmc_holder* const* values) {
    return decode(detail::held(values[0]));
  };
  detail::addType(name, detail::layoutOf<T>() + ", as one value", nullptr, std::move(codec));
}

}  // namespace v1
}  // namespace pmc
