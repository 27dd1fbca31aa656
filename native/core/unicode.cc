#include "core/unicode.h"

#include <cstdint>
#include <cstring>

namespace pmc {
namespace {

char* putCodePoint(char* out, char32_t codePoint) {
  auto continuation = [&](int shift) { *out++ = static_cast<char>(0x80 | ((codePoint >> shift) & 0x3F)); };
  if (codePoint < 0x80) {
    *out++ = static_cast<char>(codePoint);
    return out;
  }
  if (codePoint < 0x800) {
    *out++ = static_cast<char>(0xC0 | (codePoint >> 6));
  } else if (codePoint < 0x10000) {
    *out++ = static_cast<char>(0xE0 | (codePoint >> 12));
    continuation(6);
  } else {
    *out++ = static_cast<char>(0xF0 | (codePoint >> 18));
    continuation(12);
    continuation(6);
  }
  continuation(0);
  return out;
}

char16_t unitAt(const std::byte* units, size_t index) {
  char16_t unit;
  std::memcpy(&unit, units + 2 * index, 2);
  return unit;
}

}  // namespace

bool isAscii(std::string_view text) {
  uint64_t bits = 0;
  size_t index = 0;
  for (uint64_t words[4]; index + sizeof words <= text.size(); index += sizeof words) {
    std::memcpy(words, text.data() + index, sizeof words);
    bits |= words[0] | words[1] | words[2] | words[3];
  }
  for (; index < text.size(); index++) bits |= static_cast<unsigned char>(text[index]);
  return (bits & 0x8080808080808080u) == 0;
}

void appendCodePoint(std::string& out, char32_t codePoint) {
  char encoded[4];
  out.append(encoded, putCodePoint(encoded, codePoint));
}

char32_t nextCodePoint(std::string_view text, size_t& position) {
  auto lead = static_cast<unsigned char>(text[position++]);
  if (lead < 0x80) return lead;
  int following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  char32_t codePoint = lead & (0x3F >> following);
  for (; following > 0 && position < text.size(); following--) codePoint = (codePoint << 6) | (text[position++] & 0x3F);
  return codePoint;
}

void utf16ToWtf8(const std::byte* units, size_t count, std::string& out) {
  size_t start = out.size();
  out.resize(start + 3 * count);
  char* cursor = out.data() + start;
  for (size_t i = 0; i < count; i++) {
    char32_t codePoint = unitAt(units, i);
    if ((codePoint & 0xFC00) == 0xD800 && i + 1 < count && (unitAt(units, i + 1) & 0xFC00) == 0xDC00) {
      codePoint = 0x10000 + ((codePoint & 0x3FF) << 10) + (unitAt(units, ++i) & 0x3FF);
    }
    cursor = putCodePoint(cursor, codePoint);
  }
  out.resize(static_cast<size_t>(cursor - out.data()));
}

size_t wtf8ToUtf16(std::string_view text, std::byte* out) {
  size_t count = 0;
  auto put = [&](char32_t value) {
    auto unit = static_cast<char16_t>(value);
    std::memcpy(out + 2 * count++, &unit, 2);
  };
  for (size_t position = 0; position < text.size();) {
    char32_t codePoint = nextCodePoint(text, position);
    if (codePoint >= 0x10000) {
      put(0xD800 + ((codePoint - 0x10000) >> 10));
      put(0xDC00 + (codePoint & 0x3FF));
    } else {
      put(codePoint);
    }
  }
  return count;
}

}  // namespace pmc
