// JSON is TEXT that uses nothing more than JSON has.

#include <cmath>

#include "core/formats/tree.h"

namespace pmc {
namespace {

// Empty if JSON holds it.
[[gnu::noinline]] std::string faultOf(const Node& node) {
  constexpr const char* kCollections[] = {"", "a tuple", "a set", "a frozenset", ""};
  if (auto* compound = node.as<Compound>()) return kCollections[static_cast<size_t>(compound->kind)];
  if (auto* real = node.as<Real>())
    return std::isfinite(real->value) ? "" : real->value < 0 ? "-Infinity" : real->value > 0 ? "Infinity" : "NaN";
  if (auto* text = node.as<std::string>()) {
    // In WTF-8 a high surrogate starts with ED A0 to ED AF, and a low one with ED B0 to ED BF.
    for (size_t at = text->find('\xED'); at != text->npos && at + 4 < text->size(); at = text->find('\xED', at + 1)) {
      if (((*text)[at + 1] & 0xF0) == 0xA0 && (*text)[at + 3] == '\xED' && ((*text)[at + 4] & 0xF0) == 0xB0)
        return "two lone surrogates in a row";
    }
  }
  if (auto* integer = node.as<Integer>();
      integer && !integer->small() && integer->text().find('x') != std::string::npos)
    return "an integer of thousands of digits";
  if (auto* named = node.as<NamedValue>()) return "a value of the type " + escapeText(named->name);
  if (auto* scalar = node.as<FixedScalar>()) return "a number of the type " + std::string(info(scalar->dtype).name);
  if (auto* array = node.as<std::shared_ptr<Array>>()) return "an array of " + std::string(info((*array)->dtype).name);
  if (node.as<ComplexParts>()) return "a complex number";
  if (node.as<Bytes>()) return "bytes";
  return node.as<Reference>() ? "an object that is used twice" : "";
}

[[noreturn, gnu::noinline]] void refuse(const std::string& found) {
  throw Error("expected a value that JSON can hold (.txt and .cbor hold any), found " + found);
}

void check(const Node& node) {
  if (std::string fault = faultOf(node); !fault.empty()) refuse(fault);
  auto* compound = node.as<Compound>();
  for (size_t i = 0; compound && i < compound->items.size(); i++) {
    const Node& item = compound->items[i];
    bool isDict = compound->kind == Collection::Dict;
    if (isDict && i % 2 == 0 && !item.as<std::string>()) refuse("the key " + printText(item, true).substr(0, 60));
    try {
      check(item);
    } catch (Error& error) {
      isDict ? error.atField(*compound->items[i - i % 2].as<std::string>()) : error.atIndex(i);
      throw;
    }
  }
}

}  // namespace

std::string printJson(const Node& root) {
  check(root);
  return printText(root);
}

bool isAsPrinted(std::string_view text) {
  try {
    TreeWriter writer;
    readText(text, writer, {.keepsSpelling = true});
    std::string lines(text.substr(0, text.find_last_not_of("\r\n") + 1));
    std::erase(lines, '\r');
    return printText(writer.finish()) == lines;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace pmc
