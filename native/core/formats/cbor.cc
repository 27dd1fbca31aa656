#include "core/formats/cbor.h"

#include <charconv>
#include <chrono>
#include <cmath>

namespace pmc::cbor {
namespace {

constexpr uint64_t kFloatBit = 16, kSignedBit = 8, kLittleEndianBit = 4;
constexpr int64_t kFirstDay = -719'162, kLastDay = 2'932'896;
constexpr std::string_view kHexDigits = "0123456789abcdef";

std::string padded(int64_t value, size_t width) {
  std::string digits = std::to_string(value);
  return std::string(width - digits.size(), '0') + digits;
}

Error outsideTheCalendar() { return Error("expected a date in the years 1 to 9999, found another", ErrorKind::Range); }

}  // namespace

uint64_t typedArrayTag(DType dtype) {
  auto width = static_cast<uint64_t>(std::countr_zero(info(dtype).size));
  if (dtype >= DType::Float16) return kFirstTypedArray | kFloatBit | kLittleEndianBit | (width - 1);
  return kFirstTypedArray | (dtype <= DType::Int64 ? kSignedBit : 0) | (width > 0 ? kLittleEndianBit : 0) | width;
}

std::optional<TypedArrayKind> typedArrayKind(uint64_t tag) {
  constexpr uint64_t kReserved = 76;
  uint64_t width = tag & 3;
  if (tag < kFirstTypedArray || tag > kLastTypedArray || tag == kReserved) return std::nullopt;
  if (tag & kFloatBit && width == 3) return std::nullopt;  // 128 bits
  DType first = tag & kFloatBit ? DType::Float16 : tag & kSignedBit ? DType::Int8 : DType::Uint8;
  return TypedArrayKind{static_cast<DType>(static_cast<uint64_t>(first) + width), !(tag & kLittleEndianBit)};
}

std::optional<DecimalParts> parseDecimal(std::string_view text) {
  bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  int64_t exponent = 0;
  if (size_t e = text.find_first_of("eE"); e != text.npos) {
    std::string_view power = text.substr(e + 1 + text.substr(e + 1).starts_with('+'));
    auto [end, status] = std::from_chars(power.data(), power.data() + power.size(), exponent);
    if (status != std::errc() || end != power.data() + power.size() || power.size() > 18) return std::nullopt;
    text = text.substr(0, e);
  }
  std::string digits(text);
  if (size_t point = digits.find('.'); point != digits.npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int64_t>(digits.size() - point);
  }
  if (digits.empty() || digits.size() > kMaxDecimalDigits / 2 ||
      digits.find_first_not_of("0123456789") != digits.npos) {
    return std::nullopt;
  }
  Integer mantissa = Integer::parse(digits, 10, negative);
  if (negative && !mantissa.negative) return std::nullopt;
  return DecimalParts{exponent, std::move(mantissa)};
}

std::string decimalText(const DecimalParts& parts) {
  constexpr int64_t kLargestExponent = 2'000'000'000'000'000'000;
  if (parts.exponent > kLargestExponent || parts.exponent < -kLargestExponent) {
    throw Error("expected a decimal exponent of at most 18 digits, found more", ErrorKind::Range);
  }
  std::string digits = parts.mantissa.decimal();
  auto length = static_cast<int64_t>(digits.size());
  int64_t adjusted = parts.exponent + length - 1;
  if (parts.exponent > 0 || adjusted < -6) {
    if (length > 1) digits.insert(1, 1, '.');
    digits += (adjusted < 0 ? "E" : "E+") + std::to_string(adjusted);
  } else if (parts.exponent < 0) {
    if (adjusted < 0) digits.insert(0, static_cast<size_t>(-adjusted), '0');
    digits.insert(digits.size() - static_cast<size_t>(-parts.exponent), 1, '.');
  }
  return (parts.mantissa.negative ? "-" : "") + digits;
}

std::optional<std::string> uuidBytes(std::string_view text) {
  std::string digits(text);
  std::erase(digits, '-');
  if (digits.size() != 32 || digits.find_first_not_of(kHexDigits) != digits.npos) return std::nullopt;
  std::string bytes;
  for (size_t i = 0; i < 32; i += 2) {
    bytes += static_cast<char>(kHexDigits.find(digits[i]) << 4 | kHexDigits.find(digits[i + 1]));
  }
  return bytes;
}

std::string uuidText(std::string_view bytes) {
  std::string text;
  for (size_t i = 0; i < bytes.size(); i++) {
    if (i == 4 || i == 6 || i == 8 || i == 10) text += '-';
    for (int shift : {4, 0}) text += kHexDigits[(static_cast<uint8_t>(bytes[i]) >> shift) & 15];
  }
  return text;
}

bool isRfc3339(std::string_view text) {
  size_t size = text.size();
  return size >= 25 && text[10] == 'T' && (text[size - 6] == '+' || text[size - 6] == '-') && text[size - 3] == ':';
}

std::string dateText(int64_t days) {
  if (days < kFirstDay || days > kLastDay) throw outsideTheCalendar();
  std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  return padded(static_cast<int>(date.year()), 4) + "-" + padded(static_cast<unsigned>(date.month()), 2) + "-" +
         padded(static_cast<unsigned>(date.day()), 2);
}

std::string dateTimeText(double seconds) {
  constexpr int64_t kMillion = 1'000'000, kDay = 86'400 * kMillion;
  if (!(std::fabs(seconds) < 1e12)) throw outsideTheCalendar();
  double whole = std::floor(seconds);
  int64_t total = static_cast<int64_t>(whole) * kMillion + std::llround((seconds - whole) * kMillion);
  int64_t inDay = (total % kDay + kDay) % kDay;
  int64_t second = inDay / kMillion;
  return dateText((total - inDay) / kDay) + "T" + padded(second / 3600, 2) + ":" + padded(second / 60 % 60, 2) + ":" +
         padded(second % 60, 2) + "." + padded(inDay % kMillion, 6) + "+00:00";
}

}  // namespace pmc::cbor
