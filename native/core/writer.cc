#include "core/writer.h"

#include "core/unicode.h"

namespace pmc {

void Writer::latin1(std::string_view text) {
  if (isAscii(text)) return string(text, true);
  converted_.clear();
  for (char c : text) appendCodePoint(converted_, static_cast<unsigned char>(c));
  string(converted_, false);
}

void Writer::utf16(const std::byte* units, size_t count) {
  converted_.clear();
  utf16ToWtf8(units, count, converted_);
  string(converted_, false);
}

}  // namespace pmc
