#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/formats/digits.h"
#include "core/formats/formats.h"

// A value as a tree, for TEXT and XML. They are read and written by people, and both laying one out and telling its
// forms apart need to look ahead.
namespace pmc {

struct Node;

struct Compound {
  Collection kind;
  std::vector<Node> items;  // a dict's keys and values in turn
};

struct NamedValue {
  std::string name;
  uint32_t version = 0;
  std::vector<Node> arguments;
  std::vector<std::string> fields;  // the names of the last arguments
};

struct FixedScalar {
  DType dtype;
  std::complex<double> storage;  // only as bytes

  const std::byte* bytes() const { return reinterpret_cast<const std::byte*>(&storage); }
};

struct Bytes {
  std::string content;
};

struct Reference {
  uint32_t label;
};

// A float as it was typed. A float32 is parsed from this, as rounding twice can go wrong.
struct Real {
  double value;
  float narrow;

  static Real of(double value);
};

struct ComplexParts {
  Real real, imaginary;
};

struct Node {
  std::variant<std::monostate, bool, Integer, Real, ComplexParts, FixedScalar, std::string, Bytes,
               std::shared_ptr<Array>, Compound, NamedValue, Reference>
      value;
  uint32_t label = 0;  // if something refers to it
  uint32_t line = 0, column = 0;

  template <typename T>
  const T* as() const {
    return std::get_if<T>(&value);
  }
  // Adds the line and column, if the node has them.
  [[noreturn]] void fail(const std::string& problem, ErrorKind kind = ErrorKind::Syntax) const;
};

class TreeWriter final : public Writer {
 public:
  // The value written, with a label on each node that is referred to.
  Node finish();

  void none() override { add({}); }
  void boolean(bool value) override { add({value}); }
  void integer(int64_t value) override { add({Integer::of(value)}); }
  void bigInteger(BigInteger value) override { add({Integer::of(value)}); }
  void real(double value) override { add({Real::of(value)}); }
  void complex(std::complex<double> value) override {
    add({ComplexParts{Real::of(value.real()), Real::of(value.imag())}});
  }
  void scalar(DType dtype, const void* value) override;
  void string(std::string_view text, bool) override { add({std::string(text)}); }
  void bytes(std::span<const std::byte> content) override;
  void array(const Array& value) override { add({std::make_shared<Array>(value)}); }
  void foreign(const std::shared_ptr<Foreign>& object) override { writeForeignByValue(*object, *this); }
  void field(const Name& name) override;
  void key() override {}
  void reference(uint32_t anchor) override;

 private:
  void onBegin(Collection kind, size_t) override { open({Compound{kind, {}}}); }
  void onBeginNamed(const Name& type, uint32_t version, size_t) override {
    open({NamedValue{type.text, version, {}, {}}});
  }
  void onEnd() override;
  void onAnchor(uint32_t anchor) override;

  void open(Node node);
  void add(Node node);
  void relabel(Node& node, uint32_t& labels);

  std::vector<Node> open_;
  Node root_;
  uint32_t pendingLabel_ = 0;
  std::vector<uint32_t> aliases_;       // by anchor: its provisional label
  std::vector<uint32_t> labels_ = {0};  // by provisional label: non-zero if it is referred to
};

// `inputSize` bounds the expansion of shared references.
void readTree(const Node& root, Writer& out, size_t inputSize, const ReadOptions& options);

// Stores a bool, an integer, a float or a complex number as one element. Throws Error if it does not fit.
void storeElement(const Node& node, DType dtype, std::byte* element);
Node fixedScalar(const Node& node, DType dtype);
// Of an integer or a float.
std::optional<Real> realOf(const Node& node);
// Of a bool, an integer, a float or a complex number.
std::optional<std::string> numberText(const Node& node);
// Gives the array the shape in `extents`, which must have as many elements.
void reshape(Array& array, const std::vector<Node>& extents, const Node& place);
// As TEXT spells it, without the name of its type.
std::string elementText(DType dtype, const std::byte* element);

Node parseText(std::string_view text, const ReadOptions& options = {});
std::string printText(const Node& root, bool oneLine = false);
// Whether TEXT gives a call of this name a meaning of its own.
bool isTextKeyword(std::string_view name);
// Equal for two keys that are written the same. `index` tells apart those that are not compared.
std::string identityOf(const Node& key, size_t index);
// The content of a double-quoted TEXT string, in ASCII.
std::string escapeText(std::string_view text);

// Throws Error, with the path, for the first part that JSON cannot hold.
std::string printJson(const Node& root);
// Whether the text is, but for its line ends, just what TEXT writes for its value.
bool isAsPrinted(std::string_view text);

std::string printXml(const Node& root);

}  // namespace pmc
