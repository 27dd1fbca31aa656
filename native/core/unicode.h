#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// Strings in the core are WTF-8: UTF-8 that may also hold lone surrogates, as JS and Python strings can.
namespace pmc {

bool isAscii(std::string_view text);

void appendCodePoint(std::string& out, char32_t codePoint);

// Reads one code point of well-formed WTF-8 and moves `position` past it.
char32_t nextCodePoint(std::string_view text, size_t& position);

// `units` need not be aligned. Appends to `out`.
void utf16ToWtf8(const std::byte* units, size_t count, std::string& out);

// `out` has room for text.size() units and need not be aligned. Returns the number of units written.
size_t wtf8ToUtf16(std::string_view text, std::byte* out);

}  // namespace pmc
