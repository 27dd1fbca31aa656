#pragma once

#include <complex>
#include <cstring>
#include <unordered_map>
#include <vector>

#include "core/container/container.h"
#include "core/formats/tree.h"

// The types that containers share with JavaScript and Python. Beside these: bool, the fixed-width integers, float,
// double, std::complex, std::string, Integer, Bytes and Array.
namespace pmc {

// What a collection holds.
struct Item {
  // A plain item reads as its value. The others were put in as containers, and read as those.
  enum class Form : uint8_t { Plain, Container, ConstContainer };

  PMCC value;
  Form form = Form::Plain;
};

struct Sequence {
  bool isTuple = false;
  std::vector<Item> items;
};

// A set or a dict, keyed by value and in order of insertion.
class Table {
 public:
  struct Entry {
    PMCC key;  // frozen
    std::optional<Item> item;
  };

  explicit Table(Collection kind) : kind_(kind) {}

  Collection kind() const { return kind_; }
  size_t size() const { return places_.size(); }
  // `key` is frozen.
  const Entry* find(const PMCC& key) const;
  // Likewise for a built-in value with no containers inside.
  const Entry* findLeaf(const Content& key) const;
  // False if the key was there, and only its item was replaced.
  bool put(Entry entry);
  bool remove(const PMCC& key);
  // The types of all the numbers that have been keys, but for 'int' and bool.
  const std::vector<DType>& keyWidths() const { return keyWidths_; }

  template <typename Visit>
  void forEach(Visit&& visit) const {
    for (const auto& entry : entries_) {
      if (entry) visit(*entry);
    }
  }
  template <typename Visit>
  void forEachItem(Visit&& visit) {
    for (auto& entry : entries_) {
      if (entry && entry->item) visit(*entry->item);
    }
  }

 private:
  using Places = std::unordered_multimap<size_t, size_t>;
  Places::const_iterator placeOf(const PMCC& key) const;

  Collection kind_;
  std::vector<std::optional<Entry>> entries_;
  Places places_;
  std::vector<DType> keyWidths_;
};

// A value of a registered type: its fields, or without names its encoded value.
struct Record {
  std::string name;
  uint32_t version = 0;
  std::vector<Item> items;
  std::vector<std::string> fields;  // the names of the last items

  // Null if there is no such field.
  const Item* find(std::string_view field) const;
};

struct Half {
  uint16_t bits;
};

// A JavaScript or Python object, held by reference and compared by identity.
struct ForeignObject {
  std::shared_ptr<Foreign> object;
};

// Every item inside, but for keys, which are frozen.
void forEachItem(Content& content, const std::function<void(Item&)>& visit);
void forEachItem(const Content& content, const std::function<void(const Item&)>& visit);

inline size_t mixHash(size_t seed, size_t value) {
  uint64_t mixed = (seed ^ (value + 0x9E3779B97F4A7C15u + (seed << 6))) * 0xD6E8FEB86659FD93u;
  return static_cast<size_t>(mixed ^ mixed >> 32);
}

// The hash of a container of this value, which has no containers inside.
size_t hashOfLeaf(const Content& content);

// Of `count` elements: by their bits, but all NaNs are one, and so are all true bools.
bool equalElements(DType dtype, const void* a, const void* b, size_t count);
size_t hashElements(DType dtype, const void* elements, size_t count);

template <typename T, DType D>
struct NumberKind {
  static constexpr DType dtype = D;
  static std::string name(const T&) { return std::string(info(D).name); }
  static bool equal(const T& a, const T& b) { return equalElements(D, &a, &b, 1); }
  static size_t hash(const T& value) { return hashElements(D, &value, 1); }
  static void write(const T& value, Writer& out) {
    if constexpr (D == DType::Bool)
      return out.boolean(value);
    else if constexpr (D == DType::Float64)
      return out.real(value);
    else if constexpr (D == DType::Complex128)
      return out.complex(value);
    else
      out.scalar(D, &value);
  }
};

// clang-format off
template <> struct Kind<bool> : NumberKind<bool, DType::Bool> {};
template <> struct Kind<int8_t> : NumberKind<int8_t, DType::Int8> {};
template <> struct Kind<int16_t> : NumberKind<int16_t, DType::Int16> {};
template <> struct Kind<int32_t> : NumberKind<int32_t, DType::Int32> {};
template <> struct Kind<int64_t> : NumberKind<int64_t, DType::Int64> {};
template <> struct Kind<uint8_t> : NumberKind<uint8_t, DType::Uint8> {};
template <> struct Kind<uint16_t> : NumberKind<uint16_t, DType::Uint16> {};
template <> struct Kind<uint32_t> : NumberKind<uint32_t, DType::Uint32> {};
template <> struct Kind<uint64_t> : NumberKind<uint64_t, DType::Uint64> {};
template <> struct Kind<Half> : NumberKind<Half, DType::Float16> {};
template <> struct Kind<float> : NumberKind<float, DType::Float32> {};
template <> struct Kind<double> : NumberKind<double, DType::Float64> {};
template <> struct Kind<std::complex<float>> : NumberKind<std::complex<float>, DType::Complex64> {};
template <> struct Kind<std::complex<double>> : NumberKind<std::complex<double>, DType::Complex128> {};
// clang-format on

template <>
struct Kind<Integer> {
  static std::string name(const Integer&) { return "int"; }
  static bool equal(const Integer& a, const Integer& b) {
    return a.negative == b.negative && a.magnitude == b.magnitude;
  }
  static size_t hash(const Integer& value) {
    return hashElements(DType::Uint8, value.magnitude.data(), value.magnitude.size()) + value.negative;
  }
  static void write(const Integer& value, Writer& out) { value.writeTo(out); }
};

template <>
struct Kind<std::string> {
  static std::string name(const std::string&) { return "string"; }
  static void write(const std::string& value, Writer& out) {
    if (wellFormedLength(value, true) < value.size()) throw Error("expected a string in UTF-8, found other bytes");
    out.string(value, false);
  }
};

template <>
struct Kind<Bytes> {
  static std::string name(const Bytes&) { return "bytes"; }
  static bool equal(const Bytes& a, const Bytes& b) { return a.content == b.content; }
  static size_t hash(const Bytes& value) { return std::hash<std::string>()(value.content); }
  static void write(const Bytes& value, Writer& out) { out.bytes(std::as_bytes(std::span(value.content))); }
};

template <>
struct Kind<Array> {
  static std::string name(const Array& value) {
    return value.shape.size() == 1 ? std::string(info(value.dtype).name) + "[]" : "ndarray";
  }
  static bool equal(const Array& a, const Array& b) {
    return a.dtype == b.dtype && a.shape == b.shape && equalElements(a.dtype, a.data, b.data, a.count());
  }
  static size_t hash(const Array& value) { return hashElements(value.dtype, value.data, value.count()); }
};

template <>
struct Kind<ForeignObject> {
  static std::string name(const ForeignObject&) { return "object"; }
  static bool equal(const ForeignObject& a, const ForeignObject& b) {
    return a.object->origin() == b.object->origin() && a.object->identity() == b.object->identity();
  }
  static size_t hash(const ForeignObject& value) { return std::hash<const void*>()(value.object->identity()); }
  static void write(const ForeignObject& value, Writer& out) { out.foreign(value.object); }
};

template <>
struct Kind<Sequence> {
  static std::string name(const Sequence& value) { return value.isTuple ? "tuple" : "list"; }
};

template <>
struct Kind<Table> {
  static std::string name(const Table& value) { return value.kind() == Collection::Dict ? "dict" : "set"; }
};

template <>
struct Kind<Record> {
  static std::string name(const Record& value) { return value.name; }
};

template <std::copy_constructible T>
PMC make(T value) {
  return PMC(std::make_shared<Cell>(std::make_shared<Holder<T>>(std::move(value))));
}

inline PMC make(const char* text) { return make(std::string(text)); }
inline PMC make(const PMCC& other) { return copyOf(other); }
inline PMC make(const PMC& other) { return copyOf(other); }

// `value` has info(dtype).size bytes.
PMC makeScalar(DType dtype, const void* value);

// Zeros, in one block aligned to kBlockAlignment.
PMC makeVector(DType dtype, size_t length);

template <typename T>
PMC makeVector(size_t length) {
  return makeVector(Kind<T>::dtype, length);
}

// The memory of a vector or an n-d array.
template <typename T>
std::span<const T> elements(const PMCC& container) {
  const Array& array = container.as<Array>();
  if (array.dtype != Kind<T>::dtype)
    throw Error("expected an array of " + Kind<T>::name({}) + ", found " + container.type());
  return {reinterpret_cast<const T*>(array.data), array.count()};
}

template <typename T>
std::span<T> elements(const PMC& container) {
  std::span<const T> view = elements<T>(container.asConst());
  return {reinterpret_cast<T*>(container.as<Array>().data), view.size()};
}

}  // namespace pmc
