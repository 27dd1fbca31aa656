#include <unordered_map>
#include <unordered_set>

#include "core/formats/text_scanner.h"

namespace pmc {
namespace {

const Compound* sequenceOf(const Node& node) {
  auto* compound = node.as<Compound>();
  return compound && compound->kind <= Collection::Tuple ? compound : nullptr;
}

void storeNested(const Node& node, const Array& array, size_t axis, std::byte*& next) {
  if (axis == array.shape.size())
    return storeElement(node, array.dtype, std::exchange(next, next + info(array.dtype).size));
  for (const Node& item : sequenceOf(node)->items) storeNested(item, array, axis + 1, next);
}

// Before any memory is taken for it.
void checkNested(const Node& node, std::span<const size_t> shape) {
  if (shape.empty()) return;
  auto* row = sequenceOf(node);
  if (!row || row->items.size() != shape[0])
    node.fail("expected a row of " + std::to_string(shape[0]) + " items, found another");
  for (const Node& item : row->items) checkNested(item, shape.subspan(1));
}

// float32(0.5), float32([[1, 2], [3, 4]]) or float32([], shape=(0, 3))
Node numeric(const Node& call, const NamedValue& named, DType dtype) {
  bool hasShape = named.fields.size() == 1 && named.fields[0] == "shape";
  if (named.arguments.size() != 1u + hasShape || named.fields.size() != hasShape) {
    call.fail("expected one number or list in " + named.name + "(...), found others");
  }
  const Node& content = named.arguments[0];
  if (!hasShape && !sequenceOf(content)) return fixedScalar(content, dtype);
  std::vector<size_t> shape;
  for (auto* level = sequenceOf(content); level; level = level->items.empty() ? nullptr : sequenceOf(level->items[0])) {
    shape.push_back(level->items.size());
  }
  if (shape.size() > kMaxDimensions) call.fail("expected at most 64 dimensions, found more", ErrorKind::Range);
  checkNested(content, shape);
  auto array = std::make_shared<Array>(Array::allocate(dtype, shape));
  std::byte* next = array->data;
  storeNested(content, *array, 0, next);
  if (hasShape) {
    auto* extents = sequenceOf(named.arguments[1]);
    if (!extents) named.arguments[1].fail("expected a shape such as (2, 3), found another value");
    reshape(*array, extents->items, call);
  }
  return {std::move(array)};
}

class TextParser {
 public:
  TextParser(std::string_view text, const ReadOptions& options)
      : in_(text, options), bareWords_(options.bareWords), isJson_(options.isJson) {}

  Node document() {
    Node root = value();
    if (!in_.atEnd()) in_.fail("the end of the text");
    return root;
  }

 private:
  Node value() {
    Node node = in_.here();
    // The brackets of an array or a frozenset are no levels of the value, so the writer has the exact limit.
    if (++depth_ > 2 * kMaxDepth + kMaxDimensions) {
      node.fail("expected at most " + std::to_string(kMaxDepth) + " levels of nesting, found more", ErrorKind::Range);
    }
    if (in_.accept('&')) node.label = in_.label() + 1;
    if (in_.accept('[')) {
      items(node.value.emplace<Compound>(Compound{Collection::List, {}}).items, ']');
    } else if (in_.accept('{')) {
      braces(node);
    } else if (in_.accept('(')) {
      parentheses(node);
    } else {
      wordOrLiteral(node);
    }
    depth_--;
    return node;
  }

  // After an item: whether another follows.
  bool more(char closer) {
    if (in_.accept(',')) return !in_.accept(closer);
    if (!in_.accept(closer)) in_.fail(std::string("\",\" or \"") + closer + "\"");
    return false;
  }

  void addItem(std::vector<Node>& list) {
    try {
      list.push_back(value());
    } catch (Error& error) {
      error.atIndex(list.size());
      throw;
    }
  }

  void items(std::vector<Node>& list, char closer) {
    if (in_.accept(closer)) return;
    do addItem(list);
    while (more(closer));
  }

  void parentheses(Node& node) {
    auto& list = node.value.emplace<Compound>(Compound{Collection::Tuple, {}}).items;
    if (in_.accept(')')) return;
    addItem(list);
    if (in_.accept(')')) return unwrap(node, list[0]);
    while (more(')')) addItem(list);
  }

  [[gnu::noinline]] static void unwrap(Node& outer, Node& content) {
    Node inner = std::move(content);
    if (outer.label && inner.label) inner.fail("expected one label on a value, found two");
    inner.label |= outer.label;
    outer = std::move(inner);
  }

  void braces(Node& node) {
    auto& compound = node.value.emplace<Compound>(Compound{Collection::Dict, {}});
    if (in_.accept('}')) return;
    auto& list = compound.items;
    do {
      list.push_back(value());
      if (list.size() == 1 && !isJson_ && in_.peek() != ':') compound.kind = Collection::Set;
      if (compound.kind == Collection::Set) continue;
      in_.expect(':', "\":\"");
      try {
        list.push_back(value());
      } catch (Error& error) {
        auto* key = list.back().as<std::string>();
        key ? error.atField(*key) : error.atStep("[value " + std::to_string(list.size() / 2) + "]");
        throw;
      }
    } while (more('}'));
    keepLastOfEachKey(compound);
  }

  // As in JSON and Python.
  [[gnu::noinline]] static void keepLastOfEachKey(Compound& compound) {
    size_t stride = compound.kind == Collection::Dict ? 2 : 1;
    auto& list = compound.items;
    if (list.size() <= stride) return;
    std::unordered_map<std::string, size_t> places;
    size_t kept = 0;
    for (size_t at = 0; at < list.size(); at += stride) {
      auto [place, isNew] = places.emplace(identityOf(list[at], at), kept);
      if (isNew) kept += stride;
      for (size_t i = isNew ? 0 : 1; i < stride && place->second != at; i++)
        list[place->second + i] = std::move(list[at + i]);
    }
    list.resize(kept);
  }

  [[gnu::noinline]] void wordOrLiteral(Node& node) {
    std::string name;
    bool quoted = in_.atString();
    if (quoted || in_.atNumber()) {
      node.value = (quoted ? in_.string() : in_.number()).value;
      if (!node.as<std::string>() || (in_.peek() != '(' && in_.peek() != '@')) return;
      name = *node.as<std::string>();
    } else if (in_.accept('*')) {
      node.value = Reference{in_.label() + 1};
      return;
    } else {
      size_t start = in_.position();
      name = in_.name();
      if (name.empty()) in_.fail("a value");
      if (in_.peek() != '(' && in_.peek() != '@') return word(node, name, start);
    }
    auto& named = node.value.emplace<NamedValue>();
    named.name = std::move(name);
    if (in_.accept('@')) named.version = in_.label();
    in_.expect('(', "\"(\"");
    arguments(named);
    if (!quoted && named.version == 0) builtInCall(node, named);
    if (auto* call = std::get_if<NamedValue>(&node.value); call && bareWords_) defer(*call);
  }

  // On a command line the declared type decides how arguments are read, so the receiver gets the call unbuilt.
  [[gnu::noinline]] static void defer(NamedValue& call) {
    Compound positional{Collection::List, {}}, named{Collection::Dict, {}};
    size_t count = call.arguments.size() - call.fields.size();
    for (size_t i = 0; i < call.arguments.size(); i++) {
      if (i >= count) named.items.push_back(Node{std::move(call.fields[i - count])});
      (i < count ? positional : named).items.push_back(std::move(call.arguments[i]));
    }
    call.fields.clear();
    call.arguments.clear();
    call.arguments.push_back(Node{std::exchange(call.name, "(call)")});
    call.arguments.push_back(Node{std::move(positional)});
    call.arguments.push_back(Node{std::move(named)});
  }

  [[gnu::noinline]] void word(Node& node, const std::string& name, size_t start) {
    size_t dot = name.rfind('.');
    if (name == "true" || name == "True" || name == "false" || name == "False") {
      node.value = (name[0] | 0x20) == 't';
    } else if (name == "null" || name == "None") {
      node.value = std::monostate();
    } else if (bareWords_) {
      node.value = name;
    } else if (dot != name.npos && !isJson_) {
      node.value = NamedValue{name.substr(0, dot), 0, {Node{name.substr(dot + 1)}}, {}};  // Colour.RED
    } else {
      in_.backTo(start);
      in_.fail("a value (a string needs quotes)");
    }
  }

  [[gnu::noinline]] std::optional<std::string> keyword() {
    in_.here();
    size_t start = in_.position();
    Node word = in_.atString() ? in_.string() : Node{std::string(in_.name())};
    if (word.as<std::string>() && in_.position() > start && in_.accept('=')) return *word.as<std::string>();
    in_.backTo(start);
    return std::nullopt;
  }

  void arguments(NamedValue& named) {
    if (in_.accept(')')) return;
    std::unordered_set<std::string> given;
    do {
      auto field = keyword();
      if (!field && !given.empty()) in_.fail("name=value after an argument with a name");
      if (!field) {
        addItem(named.arguments);
        continue;
      }
      if (!given.insert(*field).second)
        in_.here().fail("expected each argument once, found " + escapeText(*field) + " again");
      try {
        named.arguments.push_back(value());
      } catch (Error& error) {
        error.atField(*field);
        throw;
      }
      named.fields.push_back(std::move(*field));
    } while (more(')'));
  }

  [[gnu::noinline]] static void builtInCall(Node& node, NamedValue& named) {
    if (auto dtype = dtypeNamed(named.name)) {
      node.value = numeric(node, named, *dtype).value;
      return;
    }
    if (!isTextKeyword(named.name)) return;
    auto& arguments = named.arguments;
    auto* source = arguments.size() == 1 && !arguments[0].label ? std::get_if<Compound>(&arguments[0].value) : nullptr;
    bool isCollection = arguments.empty() || (source && (source->kind != Collection::Dict || source->items.empty()));
    bool positional = named.fields.empty();
    if (positional && isCollection && (named.name == "set" || named.name == "frozenset" || named.name == "tuple")) {
      Collection kind = named.name == "set"     ? Collection::Set
                        : named.name == "tuple" ? Collection::Tuple
                                                : Collection::FrozenSet;
      Compound compound{kind, source ? std::move(source->items) : std::vector<Node>()};
      if (kind != Collection::Tuple) keepLastOfEachKey(compound);
      node.value = std::move(compound);
    } else if (positional && named.name == "complex" && arguments.size() == 2 && realOf(arguments[0]) &&
               realOf(arguments[1])) {
      node.value = ComplexParts{*realOf(arguments[0]), *realOf(arguments[1])};
    } else if (positional && named.name.starts_with("byte") && arguments.size() == 1 && arguments[0].as<Bytes>()) {
      node.value = Bytes(*arguments[0].as<Bytes>());
    } else {
      node.fail("expected the usual arguments of " + named.name + "(...), found others");
    }
  }

  TextScanner in_;
  bool bareWords_, isJson_;
  size_t depth_ = 0;
};

}  // namespace

bool isTextKeyword(std::string_view name) {
  for (std::string_view word : {"set", "frozenset", "tuple", "complex", "bytes", "bytearray"}) {
    if (name == word) return true;
  }
  return dtypeNamed(name).has_value();
}

Node parseText(std::string_view text, const ReadOptions& options) { return TextParser(text, options).document(); }

void readText(std::string_view text, Writer& out, const ReadOptions& options) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  Node root;
  try {
    root = parseText(text, options);
  } catch (const Error&) {
    // `save` writes TEXT under any name when it is asked to.
    if (!options.isJson || !isAsPrinted(text)) throw;
    root = parseText(text);
  }
  readTree(root, out, text.size(), options);
}

}  // namespace pmc
