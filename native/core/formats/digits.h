#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/writer.h"

// Numbers to and from text, whatever the locale.
namespace pmc {

// Decimal conversion takes quadratic time, so larger integers are written in hexadecimal.
inline constexpr size_t kMaxDecimalDigits = 20'000;

// An integer of any size.
struct Integer {
  bool negative = false;
  std::vector<uint8_t> magnitude;  // little-endian, with no zeros at the end

  static Integer of(int64_t value);
  static Integer of(BigInteger value);
  // `digits` are valid in `base`, which is 2, 8, 10 or 16. Throws Error past kMaxDecimalDigits.
  static Integer parse(std::string_view digits, int base, bool negative);

  std::optional<uint64_t> smallMagnitude() const;
  std::optional<int64_t> small() const;
  // The digits of the magnitude. Throws Error past kMaxDecimalDigits.
  std::string decimal() const;
  std::string text() const;
  void writeTo(Writer& out) const;
};

// The shortest text that reads back as the same number, with a point or an exponent, or nan, inf or -inf.
std::string realText(double value);
std::string realText(float value);

// `text` is digits with an optional point and exponent. Too large gives infinity, as in JSON.parse.
double parseReal(std::string_view text);
float parseFloat(std::string_view text);

// The nearest, ties to even.
uint16_t doubleToHalf(double value);

}  // namespace pmc
