#include "core/wide_text.h"

#include <array>
#include <cstring>

// Each loop works on blocks of a fixed size with no branch inside, which every compiler turns into vector instructions.
namespace pmc {
namespace {

constexpr size_t kBlock = 16;

template <typename Unit, size_t Size = kBlock>
std::array<Unit, Size> blockAt(const void* data, size_t index) {
  std::array<Unit, Size> block;
  std::memcpy(block.data(), static_cast<const std::byte*>(data) + index * sizeof(Unit), sizeof block);
  return block;
}

char16_t unitAt(const std::byte* units, size_t index) { return blockAt<char16_t, 1>(units, index)[0]; }

template <typename To, typename From>
void storeAs(const std::array<From, kBlock>& block, void* out, size_t index) {
  std::array<To, kBlock> converted;
  for (size_t i = 0; i < kBlock; i++) converted[i] = static_cast<To>(block[i]);
  std::memcpy(static_cast<std::byte*>(out) + index * sizeof(To), converted.data(), sizeof converted);
}

uint16_t isPair(char16_t first, char16_t second) {
  return ((first & 0xFC00) == 0xD800) & ((second & 0xFC00) == 0xDC00);
}

void utf16ToUtf32(const std::byte* units, size_t count, char32_t* out) {
  size_t index = 0;
  auto convertOne = [&] {
    char32_t unit = unitAt(units, index++);
    bool isFirstHalf = index < count && isPair(static_cast<char16_t>(unit), unitAt(units, index));
    *out++ = isFirstHalf ? 0x10000 + ((unit & 0x3FF) << 10) + (unitAt(units, index++) & 0x3FF) : unit;
  };
  while (index + kBlock <= count) {
    auto block = blockAt<char16_t>(units, index);
    uint16_t halves = 0;
    for (char16_t unit : block) halves |= (unit & 0xFC00) == 0xD800;
    if (halves) {
      for (size_t end = index + kBlock; index < end;) convertOne();
    } else {
      storeAs<char32_t>(block, out, 0);
      index += kBlock;
      out += kBlock;
    }
  }
  while (index < count) convertOne();
}

}  // namespace

Utf16Survey surveyUtf16(const std::byte* units, size_t count) {
  constexpr size_t kWide = 4 * kBlock;
  uint16_t bits = 0;
  size_t pairs = 0;
  size_t index = 0;
  for (; index + kWide < count; index += kWide) {
    auto block = blockAt<char16_t, kWide>(units, index);
    auto following = blockAt<char16_t, kWide>(units, index + 1);
    uint16_t found = 0;
    for (size_t i = 0; i < kWide; i++) {
      bits |= block[i];
      found += isPair(block[i], following[i]);
    }
    pairs += found;
  }
  for (char16_t previous = 0; index < count; index++) {
    char16_t unit = unitAt(units, index);
    bits |= unit;
    pairs += isPair(previous, unit);
    previous = unit;
  }
  return {count - pairs, pairs ? U'\U0010FFFF' : bits > 0xFF ? U'\xFFFF' : bits > 0x7F ? U'\xFF' : U'\x7F'};
}

void utf16ToCodePoints(const std::byte* units, size_t count, Utf16Survey survey, void* out) {
  if (survey.ceiling > 0xFFFF) return utf16ToUtf32(units, count, static_cast<char32_t*>(out));
  if (survey.ceiling > 0xFF) return void(std::memcpy(out, units, 2 * count));
  size_t index = 0;
  for (; index + kBlock <= count; index += kBlock) storeAs<uint8_t>(blockAt<char16_t>(units, index), out, index);
  for (; index < count; index++) static_cast<uint8_t*>(out)[index] = static_cast<uint8_t>(unitAt(units, index));
}

size_t utf32ToUtf16(const char32_t* codePoints, size_t count, std::byte* out) {
  size_t written = 0;
  auto put = [&](char32_t value) {
    auto unit = static_cast<char16_t>(value);
    std::memcpy(out + 2 * written++, &unit, 2);
  };
  auto convertOne = [&](char32_t codePoint) {
    if (codePoint < 0x10000) return put(codePoint);
    put(0xD800 + ((codePoint - 0x10000) >> 10));
    put(0xDC00 + (codePoint & 0x3FF));
  };
  size_t index = 0;
  for (; index + kBlock <= count; index += kBlock) {
    auto block = blockAt<char32_t>(codePoints, index);
    char32_t bits = 0;
    for (char32_t codePoint : block) bits |= codePoint;
    if (bits > 0xFFFF) {
      for (char32_t codePoint : block) convertOne(codePoint);
    } else {
      storeAs<char16_t>(block, out, written);
      written += kBlock;
    }
  }
  for (; index < count; index++) convertOne(codePoints[index]);
  return written;
}

}  // namespace pmc
