#include <algorithm>
#include <charconv>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "core/formats/tree.h"
#include "core/formats/xml.h"

namespace pmc {
namespace {

// Takes what comes before the separator, and the separator, off the front.
std::string_view cut(std::string_view& rest, char separator) {
  std::string_view part = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(part.size() + 1, rest.size()));
  return part;
}

class Element {
 public:
  explicit Element(std::string_view event) : name(cut(event, '\1')) {
    for (uint32_t* number : {&place.line, &place.column}) {
      std::string_view digits = cut(event, '\1');
      std::from_chars(digits.data(), digits.data() + digits.size(), *number);
    }
    while (!event.empty()) {
      std::string attribute(cut(event, '\1'));
      attributes_[std::move(attribute)] = cut(event, '\1');
    }
  }

  std::optional<std::string> take(const std::string& attribute) {
    auto entry = attributes_.extract(attribute);
    return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
  }

  std::string require(const std::string& attribute) {
    if (auto value = take(attribute)) return *value;
    place.fail("expected the attribute " + attribute + " on <" + name + ">, found none");
  }

  void refuseOtherAttributes() const {
    for (const auto& [attribute, value] : attributes_) {
      if (!attribute.starts_with("xml"))
        place.fail("expected no attribute " + attribute + " on <" + name + ">, found it");
    }
  }

  std::string name;
  Node place;

 private:
  std::map<std::string, std::string> attributes_;
};

std::vector<std::string_view> wordsOf(std::string_view text) {
  std::vector<std::string_view> words;
  for (size_t at = text.find_first_not_of(xml::kSpace); at != text.npos;) {
    size_t end = text.find_first_of(xml::kSpace, at);
    words.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(xml::kSpace, end);
  }
  return words;
}

// Numbers are spelt as in TEXT.
Node literal(std::string_view text, const Element& element) {
  Node node;
  try {
    node = parseText(text);
  } catch (const Error&) {
    node.value = std::string(text.substr(0, 60));
  }
  node.line = element.place.line;
  node.column = element.place.column;
  return node;
}

std::string unescaped(const std::string& text, const Node& place) {
  try {
    if (Node parsed = parseText('"' + text + '"'); parsed.as<std::string>()) return *parsed.as<std::string>();
  } catch (const Error& error) {
    place.fail(error.problem().substr(0, error.problem().rfind(" (line")));
  }
  place.fail("expected the escapes of TEXT in <string>, found others");
}

std::string fromBase64(std::string_view text, const Node& place) {
  std::string bytes;
  uint32_t bits = 0, count = 0, digits = 0, padding = 0;
  for (char c : text) {
    if (xml::kSpace.find(c) != xml::kSpace.npos) continue;
    size_t value = xml::kBase64.find(c);
    if (c != '=' && (value == xml::kBase64.npos || padding)) place.fail("expected base64 in <bytes>, found other text");
    if (c == '=' && ++padding) continue;
    digits++;
    bits = (bits << 6 | static_cast<uint32_t>(value)) & 0xFFFF;
    if ((count += 6) >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  if ((digits + padding) % 4 || padding > 2) place.fail("expected base64 in groups of four, found a part of one");
  return bytes;
}

class XmlReader {
 public:
  explicit XmlReader(std::string_view events) : events_(events) {}

  Node document() {
    Element root(takeEvent());
    if (root.name != "pmc") {
      root.place.fail("expected the root element <pmc> of a stored value, found <" + root.name +
                      ">; other XML is read by pmc-bridge/xml");
    }
    if (auto version = root.take("version"); version && *version != "1") {
      root.place.fail("expected version 1 of the XML format, found " + *version + "; a later pmc-bridge may read it");
    }
    auto child = nextChild(root);
    if (!child) root.place.fail("expected one value in <pmc>, found none");
    Node result = value(*child, 0);
    if (nextChild(root)) root.place.fail("expected one value in <pmc>, found more");
    return result;
  }

 private:
  // Without the character that gives its kind.
  std::string_view takeEvent() { return cut(events_, '\0').substr(1); }

  // Null at the end of the parent.
  [[gnu::noinline]] std::unique_ptr<Element> nextChild(const Element& parent) {
    while (events_.starts_with('"')) {
      if (takeEvent().find_first_not_of(xml::kSpace) != std::string_view::npos)
        parent.place.fail("expected only elements in <" + parent.name + ">, found text");
    }
    bool opens = events_.starts_with('<');
    std::string_view event = takeEvent();
    return opens ? std::make_unique<Element>(event) : nullptr;
  }

  std::string content(const Element& element) {
    std::string text;
    while (events_.starts_with('"')) text += takeEvent();
    if (events_.starts_with('<')) element.place.fail("expected only text in <" + element.name + ">, found an element");
    takeEvent();
    return text;
  }

  uint32_t labelFor(const std::string& id) {
    return labels_.emplace(id, static_cast<uint32_t>(labels_.size() + 1)).first->second;
  }

  Node value(Element& element, size_t depth) {
    Node node = element.place;
    if (depth > kMaxDepth)
      node.fail("expected at most " + std::to_string(kMaxDepth) + " levels of nesting, found more", ErrorKind::Range);
    if (auto id = element.take("id")) node.label = labelFor(*id);
    auto* collection = std::find(std::begin(xml::kCollections), std::end(xml::kCollections), element.name);
    if (collection != std::end(xml::kCollections)) {
      node.value = compound(element, static_cast<Collection>(collection - xml::kCollections), depth);
    } else if (element.name == "object") {
      node.value = named(element, depth);
    } else {
      leaf(element, node);
    }
    element.refuseOtherAttributes();
    return node;
  }

  Compound compound(const Element& element, Collection kind, size_t depth) {
    Compound result{kind, {}};
    auto& items = result.items;
    while (auto child = nextChild(element)) {
      bool atKey = kind == Collection::Dict && items.size() % 2 == 0;
      auto key = atKey && child->take("role") != "key" ? std::optional(child->require("key")) : std::nullopt;
      if (key) items.push_back({*key, 0, child->place.line, child->place.column});
      try {
        items.push_back(value(*child, depth + 1));
      } catch (Error& error) {
        key ? error.atField(*key) : error.atIndex(items.size());
        throw;
      }
    }
    if (kind == Collection::Dict) checkKeys(element, items);
    items.shrink_to_fit();
    return result;
  }

  [[gnu::noinline]] static void checkKeys(const Element& element, const std::vector<Node>& items) {
    if (items.size() % 2) element.place.fail("expected a value after the last key, found none");
    std::unordered_set<std::string> keys;
    for (size_t i = 0; i < items.size(); i += 2) {
      if (!keys.insert(identityOf(items[i], i)).second)
        items[i].fail("expected each key once, found a duplicate of " + printText(items[i], true).substr(0, 60));
    }
  }

  NamedValue named(Element& element, size_t depth) {
    NamedValue result{element.require("type"), 0, {}, {}};
    if (auto version = element.take("version")) {
      storeElement(literal(*version, element), DType::Uint32, reinterpret_cast<std::byte*>(&result.version));
    }
    std::unordered_set<std::string> given;
    while (auto child = nextChild(element)) {
      auto field = result.fields.empty() ? child->take("field") : child->require("field");
      if (field && !given.insert(*field).second) {
        child->place.fail("expected each field once, found a duplicate of " + *field);
      }
      try {
        result.arguments.push_back(value(*child, depth + 1));
      } catch (Error& error) {
        if (field) error.atField(*field);
        throw;
      }
      if (field) result.fields.push_back(std::move(*field));
    }
    return result;
  }

  static std::shared_ptr<Array> array(Element& element, std::string_view text) {
    std::string name = element.require("dtype");
    auto dtype = dtypeNamed(name);
    if (!dtype) element.place.fail("expected a dtype such as float32, found " + name);
    auto words = wordsOf(text);
    auto result = std::make_shared<Array>(Array::allocate(*dtype, {words.size()}));
    for (size_t i = 0; i < words.size(); i++)
      storeElement(literal(words[i], element), *dtype, result->data + i * info(*dtype).size);
    if (auto shape = element.take("shape")) {
      std::vector<Node> extents;
      for (std::string_view word : wordsOf(*shape)) extents.push_back(literal(word, element));
      reshape(*result, extents, element.place);
    }
    return result;
  }

  [[gnu::noinline]] void leaf(Element& element, Node& node) {
    const std::string& name = element.name;
    std::string text = content(element);
    if (name == "string") {
      node.value = element.take("escaped") == "true" ? unescaped(text, node) : std::move(text);
    } else if (name == "bytes") {
      node.value = Bytes{fromBase64(text, node)};
    } else if (name == "array") {
      node.value = array(element, text);
    } else if (name == "none" || name == "ref") {
      if (!wordsOf(text).empty()) node.fail("expected an empty <" + name + ">, found text");
      if (name == "ref") node.value = Reference{labelFor(element.require("to"))};
    } else {
      node.value = number(element, literal(text, element)).value;
    }
  }

  static Node number(const Element& element, Node parsed) {
    const std::string& name = element.name;
    if ((name == "int" && parsed.as<Integer>()) || (name == "bool" && parsed.as<bool>()) ||
        (name == "complex" && parsed.as<ComplexParts>())) {
      return parsed;
    }
    if (auto dtype = dtypeNamed(name)) return fixedScalar(parsed, *dtype);
    if (auto real = realOf(parsed); real && name == "float") return {*real};
    if (name == "int" || name == "float" || name == "complex")
      parsed.fail("expected " + name + ", found " + printText(parsed, true).substr(0, 60));
    parsed.fail("expected an element of the value format, such as <int> or <list>, found <" + name + ">");
  }

  std::string_view events_;
  std::unordered_map<std::string, uint32_t> labels_;
};

}  // namespace

void readXmlEvents(std::span<const std::byte> events, Writer& out, const ReadOptions& options) {
  XmlReader reader({reinterpret_cast<const char*>(events.data()), events.size()});
  readTree(reader.document(), out, events.size(), options);
}

}  // namespace pmc
