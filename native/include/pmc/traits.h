#pragma once

// What the headers know of a C++ type. Include pmc.h, node.h or python.h instead.

#include <complex>
#include <functional>
#include <optional>
#include <string_view>
#include <type_traits>
#include <vector>

#include "connection.h"

namespace pmc {
inline namespace v1 {

// An element of a float16 array.
struct Half {
  uint16_t bits;
};

namespace detail {

constexpr uint32_t kNoNumber = UINT32_MAX;

template <typename T>
constexpr uint32_t dtypeOf() {
  if constexpr (std::is_same_v<T, bool>) return PMC_BOOL;
  if constexpr (std::is_integral_v<T> && sizeof(T) <= 8) {
    uint32_t first = std::is_signed_v<T> ? PMC_INT8 : PMC_UINT8;
    return first + (sizeof(T) > 1) + (sizeof(T) > 2) + (sizeof(T) > 4);
  }
  if constexpr (std::is_same_v<T, Half>) return PMC_FLOAT16;
  if constexpr (std::is_same_v<T, float>) return PMC_FLOAT32;
  if constexpr (std::is_same_v<T, double>) return PMC_FLOAT64;
  if constexpr (std::is_same_v<T, std::complex<float>>) return PMC_COMPLEX64;
  if constexpr (std::is_same_v<T, std::complex<double>>) return PMC_COMPLEX128;
  return kNoNumber;
}

template <typename T>
constexpr bool isNumber = dtypeOf<T>() != kNoNumber;

template <typename T>
std::string dtypeName() {
  constexpr const char* names[] = {"bool",   "int8",   "int16",   "int32",   "int64",   "uint8",     "uint16",
                                   "uint32", "uint64", "float16", "float32", "float64", "complex64", "complex128"};
  return names[dtypeOf<T>()];
}

template <typename T>
struct IsVector : std::false_type {};
template <typename T>
struct IsVector<std::vector<T>> : std::true_type {};

template <typename T>
struct IsOptional : std::false_type {};
template <typename T>
struct IsOptional<std::optional<T>> : std::true_type {};

// Held as the C++ object that it is. The other types are converted.
template <typename T>
constexpr bool isObject =
    !isNumber<T> && !std::is_same_v<T, std::string> && !IsVector<T>::value && !IsOptional<T>::value;

template <typename T, typename = void>
struct HasEquals : std::false_type {};
template <typename T>
struct HasEquals<T, std::void_t<decltype(bool(std::declval<const T&>() == std::declval<const T&>()))>>
    : std::true_type {};

// The standard containers declare == whether or not their items have it.
template <typename T, typename = void>
struct IsComparable : HasEquals<T> {};
template <typename T>
struct IsComparable<T, std::enable_if_t<!std::is_same_v<typename T::value_type, T>>>
    : std::conjunction<HasEquals<T>, IsComparable<typename T::value_type>> {};
template <typename A, typename B>
struct IsComparable<std::pair<A, B>> : std::conjunction<IsComparable<A>, IsComparable<B>> {};

// For messages. It needs no RTTI, which node-gyp turns off.
template <typename T>
const char* signatureWith() {
#if defined(_MSC_VER) && !defined(__clang__)
  return __FUNCSIG__;
#else
  return __PRETTY_FUNCTION__;
#endif
}

template <typename T>
std::string cppName() {
  std::string_view known = signatureWith<double>(), own = signatureWith<T>();
  size_t start = known.rfind("double");
  return std::string(own.substr(start, own.size() - (known.size() - std::string_view("double").size())));
}

template <typename T>
pmc_type describeType(const char* name) {
  pmc_type type{PMC_API_VERSION, name, nullptr, nullptr, nullptr, nullptr};
  type.copy = [](const void* object, void** result) {
    return attempt([&] { *result = new T(*static_cast<const T*>(object)); });
  };
  type.destroy = [](void* object) { delete static_cast<T*>(object); };
  if constexpr (IsComparable<T>::value) {
    type.equal = [](const void* a, const void* b, uint32_t* result) {
      return attempt([&] { *result = bool(*static_cast<const T*>(a) == *static_cast<const T*>(b)); });
    };
  }
  if constexpr (std::is_default_constructible_v<std::hash<T>>) {
    type.hash = [](const void* object, uint64_t* result) {
      return attempt([&] { *result = std::hash<T>()(*static_cast<const T*>(object)); });
    };
  }
  return type;
}

template <typename T>
PMC_PER_MODULE const pmc_type* typeOf() {
  static_assert(isObject<T>, "numbers, strings, vectors and optionals are converted: use get<T>() and set()");
  static_assert(std::is_copy_constructible_v<T>, "a container holds copyable types: try a std::shared_ptr");
  // Never destroyed, since other threads may use it while the process exits.
  static const std::string* const name = new std::string(cppName<T>());
  static const pmc_type type = describeType<T>(name->c_str());
  return &type;
}

}  // namespace detail
}  // namespace v1
}  // namespace pmc
