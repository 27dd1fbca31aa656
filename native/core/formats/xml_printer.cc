#include "core/formats/tree.h"
#include "core/formats/xml.h"
#include "core/unicode.h"

namespace pmc {
namespace {

constexpr size_t kDeepestIndent = 40;

bool xmlCanCarry(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    char32_t c = nextCodePoint(text, at);
    if ((c < ' ' && c != '\t' && c != '\n' && c != '\r') || (c >= 0xD800 && c < 0xE000) || c == 0xFFFE || c == 0xFFFF)
      return false;
  }
  return true;
}

// A parser turns a bare CR into LF, and in an attribute any white space into a space.
std::string escaped(std::string_view text, bool inAttribute) {
  std::string out;
  for (char c : text) {
    if (c == '&')
      out += "&amp;";
    else if (c == '<')
      out += "&lt;";
    else if (c == '>')
      out += "&gt;";
    else if (c == '\r' || (inAttribute && (c == '"' || c == '\n' || c == '\t')))
      out += "&#" + std::to_string(c) + ";";
    else
      out += c;
  }
  return out;
}

std::string attribute(std::string_view name, std::string_view value) {
  if (!xmlCanCarry(value)) throw Error("expected a name that XML can carry, found \"" + escapeText(value) + "\"");
  return " " + std::string(name) + "=\"" + escaped(value, true) + "\"";
}

std::string base64(std::string_view bytes) {
  std::string out;
  for (size_t at = 0; at < bytes.size(); at += 3) {
    std::string_view group = bytes.substr(at, 3);
    uint32_t bits = 0;
    for (size_t i = 0; i < 3; i++) bits = bits << 8 | (i < group.size() ? static_cast<uint8_t>(group[i]) : 0);
    for (size_t i = 0; i < 4; i++) out += i <= group.size() ? xml::kBase64[(bits >> (18 - 6 * i)) & 63] : '=';
  }
  return out;
}

class XmlPrinter {
 public:
  std::string document(const Node& root) {
    out_ = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pmc version=\"1\">";
    print(root, "");
    return std::move(out_) + "\n</pmc>";
  }

 private:
  void newLine() {
    out_ += '\n';
    out_.append(2 * std::min(depth_, kDeepestIndent), ' ');
  }

  void open(std::string_view name, const std::string& attributes) {
    newLine();
    out_.append("<").append(name).append(attributes).append(">");
    depth_++;
  }

  void close(std::string_view name, bool empty, bool ownLine = true) {
    depth_--;
    if (empty) return void(out_.insert(out_.size() - 1, 1, '/'));
    if (ownLine) newLine();
    out_.append("</").append(name).append(">");
  }

  void leaf(std::string_view name, const std::string& attributes, const std::string& text) {
    open(name, attributes);
    out_ += text;
    close(name, text.empty(), false);
  }

  void print(const Node& node, std::string attributes) {
    if (node.label) attributes += attribute("id", std::to_string(node.label));
    if (auto* compound = node.as<Compound>()) return printCompound(*compound, attributes);
    if (auto* named = node.as<NamedValue>()) return printNamed(*named, attributes);
    printLeaf(node, attributes);
  }

  void printCompound(const Compound& compound, const std::string& attributes) {
    std::string_view name = xml::kCollections[static_cast<size_t>(compound.kind)];
    const auto& items = compound.items;
    open(name, attributes);
    for (size_t i = 0; i < items.size(); i++) {
      if (compound.kind != Collection::Dict) {
        print(items[i], "");
      } else if (auto* key = items[i].as<std::string>(); key && !items[i].label && xmlCanCarry(*key)) {
        print(items[++i], attribute("key", *key));
      } else {
        // A key of any other kind is an element of its own, before its value.
        print(items[i], attribute("role", "key"));
        print(items[++i], "");
      }
    }
    close(name, items.empty());
  }

  void printNamed(const NamedValue& named, const std::string& attributes) {
    std::string version = named.version ? attribute("version", std::to_string(named.version)) : "";
    open("object", attributes + attribute("type", named.name) + version);
    size_t positional = named.arguments.size() - named.fields.size();
    for (size_t i = 0; i < named.arguments.size(); i++) {
      print(named.arguments[i], i < positional ? "" : attribute("field", named.fields[i - positional]));
    }
    close("object", named.arguments.empty());
  }

  void printArray(const Array& array, std::string attributes) {
    attributes += attribute("dtype", info(array.dtype).name);
    std::string shape, text;
    for (size_t extent : array.shape) shape += (shape.empty() ? "" : " ") + std::to_string(extent);
    if (array.shape.size() != 1) attributes += attribute("shape", shape);
    size_t perLine = array.shape.size() > 1 ? array.shape.back() : 10;
    for (size_t i = 0, count = array.count(); i < count; i++) {
      if (i > 0) text += i % perLine ? ' ' : '\n';
      text += elementText(array.dtype, array.data + i * info(array.dtype).size);
    }
    leaf("array", attributes, text);
  }

  [[gnu::noinline]] void printLeaf(const Node& node, const std::string& attributes) {
    if (auto* text = node.as<std::string>()) {
      if (xmlCanCarry(*text)) return leaf("string", attributes, escaped(*text, false));
      return leaf("string", attributes + attribute("escaped", "true"), escaped(escapeText(*text), false));
    }
    if (auto* array = node.as<std::shared_ptr<Array>>()) return printArray(**array, attributes);
    if (auto* bytes = node.as<Bytes>()) return leaf("bytes", attributes, base64(bytes->content));
    if (auto* reference = node.as<Reference>())
      return leaf("ref", attributes + attribute("to", std::to_string(reference->label)), "");
    if (auto* scalar = node.as<FixedScalar>()) {
      return leaf(info(scalar->dtype).name, attributes, elementText(scalar->dtype, scalar->bytes()));
    }
    auto number = numberText(node);
    if (!number) return leaf("none", attributes, "");
    leaf(node.as<bool>()      ? "bool"
         : node.as<Integer>() ? "int"
         : node.as<Real>()    ? "float"
                              : "complex",
         attributes, *number);
  }

  std::string out_;
  size_t depth_ = 1;
};

}  // namespace

std::string printXml(const Node& root) { return XmlPrinter().document(root); }

}  // namespace pmc
