#include "python/text.h"

#include <array>
#include <string>

#include "core/lasting.h"
#include "core/unicode.h"

namespace pmc::py {
namespace {

struct KnownName {
  std::string text;
  Ref object;
};
Lasting<std::array<KnownName, 1024>> knownNames;

// The characters end the object, with a terminator.
size_t offsetIn(const Ref& sample, size_t width) {
  auto size = static_cast<size_t>(intOf(call(attribute(sample.get(), "__sizeof__").get()).get()));
  return size - width * (static_cast<size_t>(PyUnicode_GetLength(sample.get())) + 1);
}

template <typename Unit>
bool readsAs(const Ref& sample, std::basic_string_view<Unit> expected, bool isAscii) {
  StoredText stored = storedText(sample.get());
  return stored.data && stored.isAscii == isAscii && stored.width == sizeof(Unit) && stored.count == expected.size() &&
         std::memcmp(stored.data, expected.data(), sizeof(Unit) * expected.size()) == 0;
}

}  // namespace

void learnTextLayout() {
  Ref ascii = newString("abc"), narrow = newString("a\xC3\xA9"), wide = newString("a\xE2\x82\xAC"),
      widest = newString("a\xF0\x9F\x9A\x80");
  detail::asciiOffset = offsetIn(ascii, 1);
  detail::wideOffset = offsetIn(narrow, 1);
  bool isAsExpected = readsAs<char>(ascii, "abc", true) && readsAs<char>(narrow, "a\xE9", false) &&
                      readsAs<char16_t>(wide, u"a\u20AC", false) && readsAs<char32_t>(widest, U"a\U0001F680", false);
  if (!isAsExpected) detail::asciiOffset = 0;
}

Ref fromUtf16(const std::byte* units, size_t count) {
  if (!detail::asciiOffset || count < 2) {
    std::string converted;
    utf16ToWtf8(units, count, converted);
    return newString(converted);
  }
  Utf16Survey survey = surveyUtf16(units, count);
  Ref made = checked(PyUnicode_New(static_cast<Py_ssize_t>(survey.codePoints), survey.ceiling));
  size_t offset = survey.ceiling == 0x7F ? detail::asciiOffset : detail::wideOffset;
  utf16ToCodePoints(units, count, survey, reinterpret_cast<char*>(made.get()) + offset);
  return made;
}

const Ref& nameObject(std::string_view wtf8) {
  size_t hash = 0;
  for (char c : wtf8.substr(0, 64)) hash = 31 * hash + static_cast<unsigned char>(c);
  KnownName& known = (*knownNames)[hash % knownNames->size()];
  if (!known.object || known.text != wtf8) known = {std::string(wtf8), newString(wtf8)};
  return known.object;
}

}  // namespace pmc::py
