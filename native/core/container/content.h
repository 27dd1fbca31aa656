#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <typeinfo>

#include "core/writer.h"

namespace pmc {

// What a container knows of the types that it can hold without being told. kinds.h has the specializations, which
// supply name(), equal(), hash() and write().
template <typename T>
struct Kind {};

template <typename T>
concept BuiltInKind = requires(const T& value) { Kind<T>::name(value); };

struct NativeType;

// A held value, with its type erased.
class Content {
 public:
  virtual ~Content() = default;

  virtual const std::type_info& type() const = 0;
  virtual bool isBuiltIn() const = 0;
  virtual std::shared_ptr<Content> clone() const = 0;
  // The rest are for values without containers inside. Each gives nothing where the type does not say.
  virtual std::optional<std::string> name() const = 0;
  // `other` is of the same type.
  virtual std::optional<bool> equals(const Content& other) const = 0;
  virtual std::optional<size_t> hash() const = 0;
  virtual bool write(Writer& out) const = 0;
  // For content whose type() does not tell: the object of another module.
  virtual const NativeType* registration() const { return nullptr; }

  // Null for any other type.
  template <typename T>
  T* get();
  template <typename T>
  const T* get() const {
    return const_cast<Content*>(this)->get<T>();
  }
};

template <std::copy_constructible T>
class Holder final : public Content {
 public:
  explicit Holder(T held) : value(std::move(held)) {}

  const std::type_info& type() const override { return typeid(T); }
  bool isBuiltIn() const override { return BuiltInKind<T>; }
  std::shared_ptr<Content> clone() const override { return std::make_shared<Holder>(value); }

  std::optional<std::string> name() const override {
    if constexpr (BuiltInKind<T>) return Kind<T>::name(value);
    return std::nullopt;
  }

  std::optional<bool> equals(const Content& other) const override {
    [[maybe_unused]] const T& theirs = static_cast<const Holder&>(other).value;
    if constexpr (requires { Kind<T>::equal(value, theirs); }) {
      return Kind<T>::equal(value, theirs);
    } else if constexpr (isComparable<T>()) {
      return value == theirs;
    }
    return std::nullopt;
  }

  std::optional<size_t> hash() const override {
    if constexpr (requires { Kind<T>::hash(value); }) {
      return Kind<T>::hash(value);
    } else if constexpr (requires { std::hash<T>()(value); }) {
      return std::hash<T>()(value);
    }
    return std::nullopt;
  }

  bool write([[maybe_unused]] Writer& out) const override {
    if constexpr (requires { Kind<T>::write(value, out); }) {
      Kind<T>::write(value, out);
      return true;
    }
    return false;
  }

  T value;

 private:
  // The standard containers declare == whether or not their items have it.
  template <typename U>
  static constexpr bool isComparable() {
    if constexpr (requires { typename U::value_type; }) {
      return std::equality_comparable<U> && isComparable<typename U::value_type>();
    } else {
      return std::equality_comparable<U>;
    }
  }
};

template <typename T>
T* Content::get() {
  return type() == typeid(T) ? &static_cast<Holder<T>*>(this)->value : nullptr;
}

}  // namespace pmc
