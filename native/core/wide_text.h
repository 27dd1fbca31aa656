#pragma once

#include <cstddef>
#include <cstdint>

// JavaScript keeps text as Latin-1 or UTF-16, and Python as one, two or four bytes for each code point. Going straight
// from one to the other is a copy or little more, where UTF-8 in between would be two full conversions.
// UTF-16 here need not be aligned, and may have lone surrogates.
namespace pmc {

struct CodePoints {
  const void* data;
  size_t count;
  size_t width;  // in bytes
};

struct Utf16Survey {
  size_t codePoints;
  char32_t ceiling;  // the least of 0x7F, 0xFF, 0xFFFF and 0x10FFFF that no code point exceeds
};

Utf16Survey surveyUtf16(const std::byte* units, size_t count);

// `out` has room for the code points that the survey counted, in the width that their ceiling needs.
void utf16ToCodePoints(const std::byte* units, size_t count, Utf16Survey survey, void* out);

// `out` has room for two units a code point. Returns the number written.
size_t utf32ToUtf16(const char32_t* codePoints, size_t count, std::byte* out);

}  // namespace pmc
