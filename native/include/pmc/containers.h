#pragma once

// Holders, and the values in them. Include pmc.h, node.h or python.h instead.

#include <algorithm>
#include <exception>
#include <memory>

#include "traits.h"

namespace pmc {
inline namespace v1 {

// A holder of a container, through which nothing can be changed. A copy of it is a further holder.
class PMCC {
 public:
  // Empty.
  PMCC() : PMCC(detail::api().make_empty) {}
  PMCC(const PMCC& other) : PMCC(detail::api().hold, other.handle(), 0u) {}
  PMCC(PMCC&&) noexcept = default;
  PMCC& operator=(const PMCC& other) { return *this = PMCC(other); }
  PMCC& operator=(PMCC&&) noexcept = default;

  // For use with c_api.h: the holder that a function of the table gives for these arguments.
  template <typename... Parameters, typename... Arguments>
  explicit PMCC(pmc_status (*function)(Parameters...), Arguments... arguments) {
    pmc_holder* result = nullptr;
    detail::check(function(arguments..., &result));
    holder_.reset(result);
  }
  const pmc_holder* handle() const {
    if (!holder_) throw Error("expected a holder of a container, found one that was moved from");
    return holder_.get();
  }

  // "int32", "float32[]", "list", a registered name, and so on.
  std::string type() const { return text(PMC_TYPE_NAME); }
  // As TEXT.
  std::string toString() const { return text(PMC_PRINTED); }
  bool isEmpty() const { return query(PMC_IS_EMPTY) != 0; }
  bool isInterned() const { return query(PMC_IS_INTERNED) != 0; }
  // The holders in every language and thread.
  size_t useCount() const { return query(PMC_USE_COUNT); }
  // Nothing else holds it, not even an array or a view inside it.
  bool unique() const { return query(PMC_IS_UNIQUE) != 0; }
  size_t hash() const { return query(PMC_HASH); }
  bool same(const PMCC& other) const { return compare(other, PMC_SAME); }
  // By type and content.
  bool eq(const PMCC& other) const { return compare(other, PMC_EQUAL); }
  // The one immutable container with this value.
  PMCC intern() const { return PMCC(detail::api().intern, handle()); }
  PMCC asConst() const { return PMCC(detail::api().hold, handle(), PMC_CONST); }

  // Whether it holds an object of this type of your own.
  template <typename T>
  bool is() const {
    uint32_t result = 0;
    detail::check(detail::api().holds_object(handle(), detail::typeOf<T>(), &result));
    return result != 0;
  }
  // A copy of the value. Numbers, vectors and lists are cast, if nothing is lost.
  template <typename T>
  T get() const;
  // Calls `look` with the object as it is now, under no lock. The reference ends with the call.
  template <typename T, typename Look>
  void read(Look&& look) const {
    visit<T>(PMC_CONST, [&](const T& object) { look(object); });
  }

  // Of a vector, a collection or a type with fields.
  size_t size() const { return query(PMC_LENGTH); }
  bool has(std::string_view key) const { return bool(find<PMCC>(key).holder_); }
  // A holder of an item of a list or tuple, of a dict's value, or of a field.
  PMCC at(size_t index) const { return part<PMCC>(index); }
  PMCC at(std::string_view key) const { return part<PMCC>(key); }

 protected:
  // What `body` throws waits on this side of the table, and so keeps its class.
  template <typename T, typename Visit>
  void visit(uint32_t flags, Visit body) const {
    std::exception_ptr thrown;
    auto keeping = [&](T& object) {
      try {
        body(object);
      } catch (...) {
        thrown = std::current_exception();
      }
    };
    auto call = [](void* context, void* object) -> pmc_status {
      (*static_cast<decltype(keeping)*>(context))(*static_cast<T*>(object));
      return nullptr;
    };
    detail::check(detail::api().visit_object(handle(), detail::typeOf<T>(), flags, call, &keeping));
    if (thrown) std::rethrow_exception(thrown);
  }

  template <typename Holder>
  Holder part(size_t index) const {
    Holder found(detail::api().at_index, handle(), index);
    if (found.holder_) return found;
    throw Error("expected an index below " + std::to_string(size()) + ", found " + std::to_string(index), Error::Range);
  }
  template <typename Holder>
  Holder part(std::string_view key) const {
    Holder found = find<Holder>(key);
    if (found.holder_) return found;
    throw Error("expected a " + type() + " with \"" + std::string(key) + "\", found one without", Error::Range);
  }

 private:
  struct Release {
    void operator()(pmc_holder* holder) const { detail::api().release(holder); }
  };

  template <typename Holder>
  Holder find(std::string_view key) const {
    return Holder(detail::api().at_key, handle(), key.data(), key.size());
  }
  size_t query(uint32_t what) const {
    uint64_t result = 0;
    detail::check(detail::api().query(handle(), what, &result));
    return static_cast<size_t>(result);
  }
  bool compare(const PMCC& other, uint32_t how) const {
    uint32_t result = 0;
    detail::check(detail::api().compare(handle(), other.handle(), how, &result));
    return result != 0;
  }
  std::string text(uint32_t what) const {
    std::string result;
    auto keep = [](void* context, const char* text, size_t size) {
      return detail::attempt([&] { static_cast<std::string*>(context)->assign(text, size); });
    };
    detail::check(detail::api().text(handle(), what, keep, &result));
    return result;
  }

  std::unique_ptr<pmc_holder, Release> holder_;
};

// A holder through which the value can be changed, for every holder in every language.
class PMC : public PMCC {
 public:
  using PMCC::PMCC;

  // Replaces the value with a copy of this one, or of a container's.
  template <typename T>
  void set(T&& value) const;
  // Calls `edit` with the object, under the one lock of all containers. It must not wait for another thread, call
  // Python or JavaScript, or use this container.
  template <typename T, typename Edit>
  void update(Edit&& edit) const {
    visit<T>(0, [&](T& object) { edit(object); });
  }

  PMC at(size_t index) const { return part<PMC>(index); }
  PMC at(std::string_view key) const { return part<PMC>(key); }
};

namespace detail {

// A holder from one of the languages, as the class that the caller asked for.
template <typename Holder>
Holder taken(PMC holder) {
  if constexpr (std::is_same_v<Holder, PMC>) {
    uint64_t isConst = 0;
    check(api().query(holder.handle(), PMC_IS_CONST, &isConst));
    if (isConst) throw Error("expected a container that can be changed, found a const one (a PMCC)");
    return holder;
  } else {
    return holder.asConst();
  }
}

}  // namespace detail

// The memory of a vector or an n-d array, in row-major order. It stays valid for as long as this lives.
template <typename T>
class Elements {
  static_assert(detail::isNumber<std::remove_const_t<T>>, "elements are bool, integers, floats or complex numbers");

 public:
  explicit Elements(const PMCC& container) {
    const pmc_array* array = nullptr;
    uint32_t flags = std::is_const_v<T> ? uint32_t{PMC_CONST} : 0;
    detail::check(
        detail::api().open_array(container.handle(), detail::dtypeOf<std::remove_const_t<T>>(), flags, &array));
    array_.reset(array);
  }

  T* data() const { return static_cast<T*>(array_->data); }
  size_t size() const { return array_->count; }
  std::vector<size_t> shape() const { return {array_->shape, array_->shape + array_->dimensions}; }
  T* begin() const { return data(); }
  T* end() const { return data() + size(); }
  T& operator[](size_t index) const { return data()[index]; }

 private:
  struct Close {
    void operator()(const pmc_array* array) const { detail::api().close_array(array); }
  };
  std::unique_ptr<const pmc_array, Close> array_;
};

// Throws Error for another element type: a cast would be a copy.
template <typename T>
Elements<T> elements(const PMC& container) {
  return Elements<T>(container);
}
template <typename T>
Elements<const T> elements(const PMCC& container) {
  return Elements<const T>(container);
}

// Shared memory is mapped by the workers of a pool too.
enum class Memory : uint32_t { Private = 0, Shared = PMC_SHARED };

// Zeros, in one block aligned to 64 bytes.
template <typename T>
PMC makeArray(const std::vector<size_t>& shape, Memory memory = Memory::Private) {
  static_assert(detail::isNumber<T>, "elements are bool, integers, floats or complex numbers");
  return PMC(detail::api().make_array, detail::dtypeOf<T>(), shape.data(), shape.size(), static_cast<uint32_t>(memory));
}
template <typename T>
PMC makeVector(size_t length, Memory memory = Memory::Private) {
  return makeArray<T>({length}, memory);
}

template <typename T>
PMC make(T&& value);

// What goes into a list or a dict. A container stays itself, unless nothing else holds it: then its value goes in.
class Item {
 public:
  Item(PMC container) : value_(std::move(container)), flags_(value_.unique() ? uint32_t{PMC_PLAIN} : 0) {}
  Item(const PMCC& container) : value_(container.asConst()) {}
  template <typename T, typename Plain = std::decay_t<T>,
            typename = std::enable_if_t<!std::is_base_of_v<PMCC, Plain> && !std::is_same_v<Item, Plain>>>
  Item(T&& value) : value_(make(std::forward<T>(value))), flags_(PMC_PLAIN) {}

  pmc_item under(std::string_view key) const { return {key.data(), key.size(), value_.handle(), flags_}; }

 private:
  PMCC value_;
  uint32_t flags_ = 0;
};

inline PMC makeList(const std::vector<Item>& items) {
  std::vector<pmc_item> all;
  for (const Item& item : items) all.push_back(item.under({}));
  return PMC(detail::api().make_list, all.data(), all.size());
}

inline PMC makeDict(const std::vector<std::pair<std::string, Item>>& entries) {
  std::vector<pmc_item> all;
  for (const auto& entry : entries) all.push_back(entry.second.under(entry.first));
  return PMC(detail::api().make_dict, all.data(), all.size());
}

// A new container with a copy of the value, or of a container's value.
template <typename T>
PMC make(T&& value) {
  using Plain = std::decay_t<T>;
  if constexpr (std::is_base_of_v<PMCC, Plain>) {
    PMC copy;
    copy.set(value);
    return copy;
  } else if constexpr (detail::isNumber<Plain>) {
    return PMC(detail::api().make_number, detail::dtypeOf<Plain>(), &value);
  } else if constexpr (std::is_same_v<Plain, std::nullopt_t> || std::is_null_pointer_v<Plain>) {
    return PMC();
  } else if constexpr (std::is_same_v<Plain, std::string> || std::is_same_v<Plain, std::string_view> ||
                       std::is_same_v<Plain, const char*> || std::is_same_v<Plain, char*>) {
    std::string_view text = value;
    return PMC(detail::api().make_string, text.data(), text.size());
  } else if constexpr (detail::IsOptional<Plain>::value) {
    return value ? make(*std::forward<T>(value)) : PMC();
  } else if constexpr (detail::IsVector<Plain>::value) {
    using Element = typename Plain::value_type;
    if constexpr (detail::isNumber<Element>) {
      PMC vector = makeVector<Element>(value.size());
      std::copy(value.begin(), value.end(), elements<Element>(vector).begin());
      return vector;
    } else {
      return makeList(std::vector<Item>(value.begin(), value.end()));
    }
  } else {
    auto* makeObject = detail::api().make_object;
    const pmc_type* type = detail::typeOf<Plain>();
    return PMC(makeObject, type, new Plain(std::forward<T>(value)));
  }
}

template <typename T>
void PMC::set(T&& value) const {
  if constexpr (std::is_base_of_v<PMCC, std::decay_t<T>>) {
    detail::check(detail::api().set(handle(), value.handle()));
  } else {
    set(make(std::forward<T>(value)));
  }
}

template <typename T>
T PMCC::get() const {
  static_assert(!std::is_base_of_v<PMCC, T>, "a holder is no value: use at() for a container inside another");
  if constexpr (detail::isNumber<T>) {
    T number{};
    detail::check(detail::api().get_number(handle(), detail::dtypeOf<T>(), &number));
    return number;
  } else if constexpr (std::is_same_v<T, std::string>) {
    return text(PMC_STRING);
  } else if constexpr (detail::IsOptional<T>::value) {
    return isEmpty() ? T() : T(get<typename T::value_type>());
  } else if constexpr (detail::IsVector<T>::value) {
    using Element = typename T::value_type;
    if constexpr (detail::isNumber<Element>) {
      std::string name = detail::dtypeName<Element>() + "[]";
      auto all = elements<Element>(PMCC(detail::api().cast, handle(), name.c_str()));
      return T(all.begin(), all.end());
    } else {
      PMCC list(detail::api().cast, handle(), "list");
      T all;
      for (size_t i = 0, count = list.size(); i < count; i++) {
        detail::within([i] { return "[" + std::to_string(i) + "]"; },
                       [&] { all.push_back(list.at(i).template get<Element>()); });
      }
      return all;
    }
  } else {
    std::optional<T> copy;
    read<T>([&](const T& object) { copy.emplace(object); });
    return std::move(*copy);
  }
}

}  // namespace v1
}  // namespace pmc
