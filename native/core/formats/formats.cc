#include "core/formats/formats.h"

#include <algorithm>

#include "core/unicode.h"

namespace pmc {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  size_t markSize;
  size_t unitSize;
  bool bigEndian;
};

std::string_view charsOf(std::span<const std::byte> data) {
  return {reinterpret_cast<const char*>(data.data()), data.size()};
}

Encoding encodingOf(std::string_view data) {
  if (data.starts_with("\xEF\xBB\xBF"sv)) return {3, 1, false};
  if (data.starts_with("\xFF\xFE\0\0"sv)) return {4, 4, false};
  if (data.starts_with("\0\0\xFE\xFF"sv)) return {4, 4, true};
  if (data.starts_with("\xFF\xFE"sv)) return {2, 2, false};
  if (data.starts_with("\xFE\xFF"sv)) return {2, 2, true};
  // Every document starts with an ASCII character, so zeros tell UTF-16 and UTF-32 without a mark.
  auto isAsciiText = [](char c) { return c == '\t' || c == '\n' || c == '\r' || (c >= ' ' && c <= '~'); };
  if (data.size() >= 4 && data.size() % 4 == 0) {
    if (isAsciiText(data[0]) && data.substr(1, 3) == "\0\0\0"sv) return {0, 4, false};
    if (data.starts_with("\0\0\0"sv) && isAsciiText(data[3])) return {0, 4, true};
  }
  if (data.size() >= 2 && data.size() % 2 == 0) {
    if (isAsciiText(data[0]) && data[1] == 0) return {0, 2, false};
    if (data[0] == 0 && isAsciiText(data[1])) return {0, 2, true};
  }
  return {0, 1, false};
}

char32_t unitAt(std::string_view data, size_t offset, const Encoding& encoding) {
  char32_t unit = 0;
  for (size_t i = 0; i < encoding.unitSize; i++) {
    unit = unit << 8 | static_cast<uint8_t>(data[offset + (encoding.bigEndian ? i : encoding.unitSize - 1 - i)]);
  }
  return unit;
}

Error badText(const std::string& problem, std::string_view before) {
  return Error(problem + " (line " + std::to_string(1 + std::count(before.begin(), before.end(), '\n')) + ")",
               ErrorKind::Syntax);
}

}  // namespace

Format detectFormat(std::span<const std::byte> bytes) {
  std::string_view data = charsOf(bytes);
  Encoding encoding = encodingOf(data);
  for (size_t at = encoding.markSize; at + encoding.unitSize <= data.size(); at += encoding.unitSize) {
    char32_t unit = unitAt(data, at, encoding);
    if (unit == ' ' || unit == '\t' || unit == '\n' || unit == '\r') continue;
    if (unit == '<') return Format::Xml;
    return at == 0 && (unit < ' ' || unit > '~') ? Format::Binary : Format::Text;
  }
  return Format::Text;
}

size_t wellFormedLength(std::string_view text, bool allowSurrogates) {
  size_t at = 0;
  while (at < text.size()) {
    auto lead = static_cast<uint8_t>(text[at]);
    if (lead < 0x80) {
      at++;
      continue;
    }
    size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || size > text.size() - at) return at;
    for (size_t i = 1; i < size; i++) {
      if ((text[at + i] & 0xC0) != 0x80) return at;
    }
    size_t next = at;
    char32_t codePoint = nextCodePoint(text, next);
    bool overlong = codePoint < (size == 4 ? 0x10000u : size == 3 ? 0x800u : 0x80u);
    if (overlong || codePoint > 0x10FFFF || (!allowSurrogates && (codePoint & ~0x7FFu) == 0xD800)) return at;
    at = next;
  }
  return at;
}

std::string decodeText(std::span<const std::byte> bytes) {
  std::string_view data = charsOf(bytes);
  Encoding encoding = encodingOf(data);
  data.remove_prefix(encoding.markSize);
  if (encoding.unitSize == 1) {
    size_t good = wellFormedLength(data);
    if (good == data.size()) return std::string(data);
    throw badText("expected text in UTF-8 or UTF-16, found a byte of a legacy code page; save the file as UTF-8",
                  data.substr(0, good));
  }
  std::string text;
  std::string name = "UTF-" + std::to_string(8 * encoding.unitSize);
  for (size_t at = 0; at < data.size(); at += encoding.unitSize) {
    if (encoding.unitSize > data.size() - at) throw badText("expected " + name + ", found part of a character", text);
    char32_t unit = unitAt(data, at, encoding);
    if (encoding.unitSize == 2 && (unit & 0xFC00) == 0xD800 && at + 4 <= data.size() &&
        (unitAt(data, at + 2, encoding) & 0xFC00) == 0xDC00) {
      unit = 0x10000 + ((unit & 0x3FF) << 10) + (unitAt(data, at += 2, encoding) & 0x3FF);
    }
    if (unit > 0x10FFFF || (unit & ~0x7FFu) == 0xD800) throw badText("expected " + name + ", found other bytes", text);
    appendCodePoint(text, unit);
  }
  return text;
}

void refuseLaterFormat(std::string_view name, uint32_t version) {
  if (version < 2 || name != "pmc") return;
  throw Error("expected version 1 of the format, found " + std::to_string(version) + "; a later pmc-bridge may read it",
              ErrorKind::Syntax);
}

void writeForeignByValue(const Foreign& object, Writer& out) {
  if (object.writeByValue(out)) return;
  throw Error("expected a value that can be copied, found " + object.describe() +
              ", which crosses only by reference (as a handle) unless its class is registered");
}

}  // namespace pmc
