#include "core/formats/digits.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <locale>
#include <sstream>

namespace pmc {
namespace {

constexpr uint32_t kBillion = 1'000'000'000;
// About 4,000 digits, which is also what Python will print.
constexpr size_t kLargestDecimalBytes = 1700;

void trim(Integer& number) {
  while (!number.magnitude.empty() && number.magnitude.back() == 0) number.magnitude.pop_back();
  if (number.magnitude.empty()) number.negative = false;
}

Error tooManyDigits() {
  return Error("expected at most " + std::to_string(kMaxDecimalDigits) + " decimal digits, found more",
               ErrorKind::Range);
}

template <typename Real>
std::string shortest(Real value) {
  if (std::isnan(value)) return "nan";
  char buffer[32];
  std::string text(buffer, std::to_chars(buffer, buffer + sizeof buffer, value).ptr);
  return text.find_first_of(".ei") == text.npos ? text + ".0" : text;
}

// For a number out of range: whether it is too large rather than too small.
bool isHuge(std::string_view text) {
  size_t e = std::min(text.find_first_of("eE"), text.size());
  double exponent = 0;
  for (char c : text.substr(e)) {
    if (c >= '0' && c <= '9') exponent = std::min(10 * exponent + (c - '0'), 1e15);
  }
  if (text.find('-', e) != text.npos) exponent = -exponent;
  auto point = static_cast<double>(std::min(text.find('.'), e));
  return exponent + point - static_cast<double>(text.find_first_of("123456789")) > 0;
}

template <typename Real>
Real parse(std::string_view text) {
  Real value = 0;
#ifdef __cpp_lib_to_chars
  bool inRange = std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc();
#else
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  bool inRange = static_cast<bool>(stream >> value) || std::fpclassify(value) == FP_SUBNORMAL;
#endif
  return inRange ? value : isHuge(text) ? std::numeric_limits<Real>::infinity() : 0;
}

}  // namespace

Integer Integer::of(int64_t value) {
  Integer number{value < 0, {}};
  for (uint64_t rest = value < 0 ? 0 - static_cast<uint64_t>(value) : static_cast<uint64_t>(value); rest; rest >>= 8) {
    number.magnitude.push_back(static_cast<uint8_t>(rest));
  }
  return number;
}

Integer Integer::of(BigInteger value) {
  Integer number{value.negative, {value.magnitude.begin(), value.magnitude.end()}};
  trim(number);
  return number;
}

Integer Integer::parse(std::string_view digits, int base, bool negative) {
  auto valueOf = [](char c) { return static_cast<uint32_t>(c <= '9' ? c - '0' : (c | 0x20) - 'a' + 10); };
  Integer number{negative, {}};
  if (base == 10) {
    if (digits.size() > kMaxDecimalDigits) throw tooManyDigits();
    std::vector<uint32_t> limbs;
    for (size_t at = 0; at < digits.size(); at += 9) {
      uint64_t scale = 1, carry = 0;
      for (char c : digits.substr(at, 9)) scale *= 10, carry = 10 * carry + valueOf(c);
      for (uint32_t& limb : limbs) {
        carry += limb * scale;
        limb = static_cast<uint32_t>(carry);
        carry >>= 32;
      }
      if (carry) limbs.push_back(static_cast<uint32_t>(carry));
    }
    for (uint32_t limb : limbs) {
      for (int shift = 0; shift < 32; shift += 8) number.magnitude.push_back(static_cast<uint8_t>(limb >> shift));
    }
  } else {
    uint32_t pending = 0, bits = 0;
    for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
      pending |= valueOf(*digit) << bits;
      for (bits += base == 16 ? 4 : base == 8 ? 3 : 1; bits >= 8; bits -= 8, pending >>= 8) {
        number.magnitude.push_back(static_cast<uint8_t>(pending));
      }
    }
    number.magnitude.push_back(static_cast<uint8_t>(pending));
  }
  trim(number);
  return number;
}

std::optional<uint64_t> Integer::smallMagnitude() const {
  if (magnitude.size() > 8) return std::nullopt;
  uint64_t value = 0;
  for (size_t i = 0; i < magnitude.size(); i++) value |= uint64_t{magnitude[i]} << (8 * i);
  return value;
}

std::optional<int64_t> Integer::small() const {
  auto value = smallMagnitude();
  if (!value || *value > uint64_t{INT64_MAX} + negative) return std::nullopt;
  return static_cast<int64_t>(negative ? 0 - *value : *value);
}

std::string Integer::decimal() const {
  if (auto value = smallMagnitude()) return std::to_string(*value);
  if (magnitude.size() > kMaxDecimalDigits * 5 / 12) throw tooManyDigits();
  std::vector<uint32_t> groups;
  for (auto byte = magnitude.rbegin(); byte != magnitude.rend(); ++byte) {
    uint64_t carry = *byte;
    for (uint32_t& group : groups) {
      carry += uint64_t{group} << 8;
      group = static_cast<uint32_t>(carry % kBillion);
      carry /= kBillion;
    }
    if (carry) groups.push_back(static_cast<uint32_t>(carry));
  }
  std::string digits = std::to_string(groups.back());
  for (size_t i = groups.size() - 1; i-- > 0;) digits += std::to_string(kBillion + groups[i]).substr(1);
  return digits;
}

std::string Integer::text() const {
  std::string result = negative ? "-" : "";
  if (magnitude.size() <= kLargestDecimalBytes) return result + decimal();
  result += "0x";
  for (auto byte = magnitude.rbegin(); byte != magnitude.rend(); ++byte) {
    for (int shift : {4, 0}) result += "0123456789abcdef"[(*byte >> shift) & 15];
  }
  return result;
}

void Integer::writeTo(Writer& out) const {
  if (auto value = small()) return out.integer(*value);
  out.bigInteger({negative, magnitude});
}

std::string realText(double value) { return shortest(value); }
std::string realText(float value) { return shortest(value); }
double parseReal(std::string_view text) { return parse<double>(text); }
float parseFloat(std::string_view text) { return parse<float>(text); }

uint16_t doubleToHalf(double value) {
  if (std::isnan(value)) return 0x7E00;
  int sign = std::signbit(value) ? 0x8000 : 0;
  double magnitude = std::fabs(value);
  if (magnitude >= 65520) return static_cast<uint16_t>(sign | 0x7C00);
  int exponent = magnitude < 0x1p-14 ? -14 : std::ilogb(magnitude);
  auto steps = static_cast<int>(std::nearbyint(std::ldexp(magnitude, 10 - exponent)));
  return static_cast<uint16_t>(sign | (((exponent + 14) << 10) + steps));
}

}  // namespace pmc
