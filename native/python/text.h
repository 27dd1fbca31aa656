#pragma once

#include <cstring>
#include <string_view>

#include "core/wide_text.h"
#include "python/objects.h"

// Reading and filling a str in place. The stable ABI offers only copies through UTF-8, so the layout is learnt from
// sample strings at start-up. If they are not as expected, everything here takes the stable way.
namespace pmc::py {

namespace detail {

struct TextHead {
  PyObject base;
  Py_ssize_t length;
  Py_ssize_t hash;
  uint8_t state;
};
inline constexpr uint8_t kCompact = 1 << 5;
inline constexpr uint8_t kAscii = 1 << 6;

// Where the characters start. Zero when the layout is unknown.
inline size_t asciiOffset = 0;
inline size_t wideOffset = 0;

}  // namespace detail

void learnTextLayout();

struct StoredText : CodePoints {
  bool isAscii;
};

// Of an exact str. `data` is null where it cannot be read in place.
inline StoredText storedText(PyObject* text) {
  using namespace detail;
  const auto& head = *reinterpret_cast<const TextHead*>(text);
  if (!asciiOffset || !(head.state & kCompact)) return {};
  bool isAscii = head.state & kAscii;
  const char* data = reinterpret_cast<const char*>(text) + (isAscii ? asciiOffset : wideOffset);
  return {{data, static_cast<size_t>(head.length), static_cast<size_t>(head.state >> 2 & 7)}, isAscii};
}

inline Ref fromAscii(std::string_view text) {
  // Python keeps one object for each shorter string.
  if (!detail::asciiOffset || text.size() < 2) return newAscii(text);
  Ref made = checked(PyUnicode_New(static_cast<Py_ssize_t>(text.size()), 0x7F));
  std::memcpy(reinterpret_cast<char*>(made.get()) + detail::asciiOffset, text.data(), text.size());
  return made;
}

Ref fromUtf16(const std::byte* units, size_t count);

// The same object each time for a short name that has been used lately. It has its hash already, and Python's
// look-ups of attributes and keys go by its address first.
const Ref& nameObject(std::string_view wtf8);

}  // namespace pmc::py
