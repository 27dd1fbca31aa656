#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/dtype.h"
#include "core/formats/digits.h"

// What the BINARY reader and writer share: CBOR's numbers (RFC 8949 and the IANA registry of tags), and the
// conversions between its standard tags and the registry's built-in types.
namespace pmc::cbor {

static_assert(std::endian::native == std::endian::little, "typed arrays are written as they lie in memory");

enum Major : uint8_t { kUnsigned, kNegative, kBytes, kText, kArray, kMap, kTag, kSimple };

enum Tag : uint64_t {
  kDateTime = 0,
  kEpochTime = 1,
  kPositiveBignum = 2,
  kNegativeBignum = 3,
  kDecimal = 4,
  kStringReference = 25,
  kNamedObject = 27,
  kShareable = 28,
  kSharedReference = 29,
  kRational = 30,
  kUuid = 37,
  kRowMajor = 40,
  kHomogeneous = 41,
  kFirstTypedArray = 64,
  kLastTypedArray = 87,
  kEpochDays = 100,
  kStringNamespace = 256,
  kSet = 258,
  kExplicitMap = 259,
  kDate = 1004,
  kColumnMajor = 1040,
  kComplex = 43000,
  kComplexArray = 43001,
  kSelfDescribed = 55799,
};

inline constexpr uint8_t kFalse = 0xF4, kTrue = 0xF5, kNull = 0xF6, kDouble = 0xFB, kBreak = 0xFF;

// Named values that stand for what CBOR has and the registry lacks: "cbor.1234" for a tag, and this.
inline constexpr std::string_view kTagPrefix = "cbor.";
inline constexpr std::string_view kSimpleName = "cbor.simple";

// Names of named objects that are no registered types: tuples, frozen sets, fixed-width numbers and odd strings.
inline bool isReservedName(std::string_view name) {
  return name == "tuple" || name == "frozenset" || name == "wtf8" || dtypeNamed(name);
}

// The little-endian typed-array tag (RFC 8746) of a real dtype.
uint64_t typedArrayTag(DType dtype);

struct TypedArrayKind {
  DType dtype;
  bool bigEndian;
};
std::optional<TypedArrayKind> typedArrayKind(uint64_t tag);

struct DecimalParts {
  int64_t exponent;
  Integer mantissa;
};
// Nothing for what tag 4 cannot hold: NaN, infinity and -0.
std::optional<DecimalParts> parseDecimal(std::string_view text);
// As Python's str() spells it.
std::string decimalText(const DecimalParts& parts);

std::optional<std::string> uuidBytes(std::string_view text);
std::string uuidText(std::string_view bytes);

// Whether an ISO string is one that RFC 3339 allows: with an offset of whole minutes.
bool isRfc3339(std::string_view text);
// Throw Error outside the years 1 to 9999.
std::string dateText(int64_t daysSinceEpoch);
std::string dateTimeText(double secondsSinceEpoch);

}  // namespace pmc::cbor
