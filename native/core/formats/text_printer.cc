#include <algorithm>

#include "core/formats/tree.h"
#include "core/unicode.h"

namespace pmc {
namespace {

constexpr size_t kWidth = 100;
// Deeper levels are not indented further, or the spaces would outweigh the data.
constexpr size_t kDeepestIndent = 40;

void appendHex(std::string& out, const char* prefix, char32_t value, int digits) {
  out += prefix;
  while (digits-- > 0) out += "0123456789abcdef"[(value >> (4 * digits)) & 15];
}

bool appendPlain(std::string& out, char32_t c) {
  constexpr std::string_view kSpecial = "\"\\\n\r\t", kLetters = "\"\\nrt";
  if (size_t index = c < 0x80 ? kSpecial.find(static_cast<char>(c)) : kSpecial.npos; index != kSpecial.npos) {
    out += {'\\', kLetters[index]};
  } else if (c >= ' ' && c <= '~') {
    out += static_cast<char>(c);
  } else {
    return false;
  }
  return true;
}

bool isPlainName(std::string_view name, bool dotted) {
  auto isLetter = [](char c) { return c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); };
  auto isPart = [&](char c) { return isLetter(c) || (c >= '0' && c <= '9') || (dotted && c == '.'); };
  for (std::string_view number : {"nan", "NaN", "inf", "Infinity"}) {
    if (dotted && name.starts_with(number) && (name.size() == number.size() || name.substr(number.size()) == "j"))
      return false;
  }
  return !name.empty() && isLetter(name[0]) && std::all_of(name.begin(), name.end(), isPart) && !name.ends_with('.') &&
         name.find("..") == name.npos;
}

class TextPrinter {
 public:
  explicit TextPrinter(bool oneLine) : oneLine_(oneLine) {}

  std::string take() { return std::move(out_); }

  void print(const Node& node) {
    if (isOverLimit()) return;
    if (node.label) out_ += "&" + std::to_string(node.label) + " ";
    if (auto* compound = node.as<Compound>()) {
      printCompound(*compound);
    } else if (auto* named = node.as<NamedValue>()) {
      printNamed(*named);
    } else {
      printLeaf(node);
    }
  }

 private:
  bool isOverLimit() const { return out_.size() > limit_; }

  void newLine() {
    out_ += '\n';
    lineStart_ = out_.size();
    out_.append(2 * std::min(indent_, kDeepestIndent), ' ');
  }

  // Tries one line, giving up as soon as it is full, and then puts each item on its own. `fill` packs the lines.
  template <typename PrintItem>
  void group(std::string_view open, std::string_view close, size_t count, PrintItem&& printItem, bool fill = false) {
    out_ += open;
    size_t start = out_.size();
    bool decides = !oneLine_;
    if (decides) oneLine_ = true, limit_ = lineStart_ + kWidth;
    for (size_t i = 0; i < count && !isOverLimit(); i++) {
      if (i > 0) out_ += ", ";
      printItem(i);
    }
    bool fits = !isOverLimit() || count == 0;
    if (decides) oneLine_ = false, limit_ = SIZE_MAX;
    if (decides && !fits) {
      out_.resize(start);
      indent_++;
      for (size_t i = 0; i < count; i++) {
        fill&& i > 0 && out_.size() - lineStart_ < kWidth - 20 ? void(out_ += ' ') : newLine();
        printItem(i);
        if (i + 1 < count) out_ += ',';
      }
      indent_--;
      newLine();
    }
    out_ += close;
  }

  void printCompound(const Compound& compound) {
    const auto& items = compound.items;
    auto printItem = [&](size_t i) { print(items[i]); };
    bool numbers = !items.empty() && (items[0].as<Integer>() || items[0].as<Real>());
    switch (compound.kind) {
      case Collection::List:
        return group("[", "]", items.size(), printItem, numbers);
      case Collection::Tuple:
        return group("(", items.size() == 1 ? ",)" : ")", items.size(), printItem, numbers);
      case Collection::Set:
        return group(items.empty() ? "set(" : "{", items.empty() ? ")" : "}", items.size(), printItem, numbers);
      case Collection::FrozenSet:
        return group(items.empty() ? "frozenset(" : "frozenset({", items.empty() ? ")" : "})", items.size(), printItem,
                     numbers);
      case Collection::Dict:
        return group("{", "}", items.size() / 2, [&](size_t i) {
          print(items[2 * i]);
          out_ += ": ";
          print(items[2 * i + 1]);
        });
    }
  }

  void printName(std::string_view name, bool plain) { plain ? void(out_ += name) : printString(name); }

  void printNamed(const NamedValue& named) {
    printName(named.name, isPlainName(named.name, true) && !isTextKeyword(named.name));
    if (named.version) out_ += "@" + std::to_string(named.version);
    size_t positional = named.arguments.size() - named.fields.size();
    group("(", ")", named.arguments.size(), [&](size_t i) {
      if (i >= positional) {
        printName(named.fields[i - positional], isPlainName(named.fields[i - positional], false));
        out_ += '=';
      }
      print(named.arguments[i]);
    });
  }

  void printRows(const Array& array, size_t axis, size_t first) {
    if (axis == array.shape.size())
      return void(out_ += elementText(array.dtype, array.data + first * info(array.dtype).size));
    size_t extent = array.shape[axis];
    group(
        "[", "]", extent, [&](size_t i) { printRows(array, axis + 1, first * extent + i); },
        axis + 1 == array.shape.size());
  }

  void printArray(const Array& array) {
    out_ += std::string(info(array.dtype).name) + "(";
    array.count() == 0 ? void(out_ += "[]") : printRows(array, 0, 0);
    if (array.shape.empty() || (array.count() == 0 && array.shape.size() > 1)) {
      out_ += ", shape=";
      group("[", "]", array.shape.size(), [&](size_t i) { out_ += std::to_string(array.shape[i]); });
    }
    out_ += ')';
  }

  // While a line is only being tried, more than fits is enough.
  std::string_view clipped(std::string_view text) const {
    return limit_ == SIZE_MAX ? text : text.substr(0, 4 * kWidth);
  }

  void printString(std::string_view text) { out_ += '"' + escapeText(clipped(text)) + '"'; }

  [[gnu::noinline]] void printLeaf(const Node& node) {
    if (auto* text = node.as<std::string>()) return printString(*text);
    if (auto* array = node.as<std::shared_ptr<Array>>()) return printArray(**array);
    if (auto* bytes = node.as<Bytes>()) {
      out_ += "b\"";
      for (char c : clipped(bytes->content)) {
        if (!appendPlain(out_, static_cast<uint8_t>(c))) appendHex(out_, "\\x", static_cast<uint8_t>(c), 2);
      }
      out_ += '"';
    } else if (auto* scalar = node.as<FixedScalar>()) {
      out_ += std::string(info(scalar->dtype).name) + "(" + elementText(scalar->dtype, scalar->bytes()) + ")";
    } else if (auto* reference = node.as<Reference>()) {
      out_ += "*" + std::to_string(reference->label);
    } else {
      out_ += numberText(node).value_or("null");
    }
  }

  std::string out_;
  bool oneLine_;
  size_t limit_ = SIZE_MAX, lineStart_ = 0, indent_ = 0;
};

}  // namespace

std::string escapeText(std::string_view text) {
  std::string out;
  bool afterHighSurrogate = false;
  for (size_t at = 0; at < text.size();) {
    char32_t c = nextCodePoint(text, at);
    if (c >= 0x10000) {
      appendHex(out, "\\u", 0xD800 + ((c - 0x10000) >> 10), 4);
      appendHex(out, "\\u", 0xDC00 + (c & 0x3FF), 4);
    } else if (afterHighSurrogate && (c & 0xFC00) == 0xDC00) {
      appendHex(out, "\\U", c, 8);  // Python keeps the two apart, and \u would join them
    } else if (!appendPlain(out, c)) {
      appendHex(out, "\\u", c, 4);
    }
    afterHighSurrogate = c >= 0xD800 && c < 0xDC00;
  }
  return out;
}

std::string printText(const Node& root, bool oneLine) {
  TextPrinter printer(oneLine);
  printer.print(root);
  return printer.take();
}

}  // namespace pmc
