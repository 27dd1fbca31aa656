#include "core/number.h"

#include <cmath>
#include <cstring>
#include <limits>

namespace pmc {
namespace {

template <typename T>
T load(const void* source) {
  T value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

}  // namespace

double halfToDouble(uint16_t bits) {
  int exponent = (bits >> 10) & 0x1F;
  int fraction = bits & 0x3FF;
  double magnitude = exponent == 0   ? std::ldexp(fraction, -24)
                     : exponent < 31 ? std::ldexp(fraction + 0x400, exponent - 25)
                     : fraction == 0 ? std::numeric_limits<double>::infinity()
                                     : std::numeric_limits<double>::quiet_NaN();
  return bits & 0x8000 ? -magnitude : magnitude;
}

void writeUnsigned(Writer& out, uint64_t value) {
  if (value <= INT64_MAX) return out.integer(static_cast<int64_t>(value));
  uint8_t magnitude[8];
  for (int i = 0; i < 8; i++) magnitude[i] = static_cast<uint8_t>(value >> (8 * i));
  out.bigInteger({false, magnitude});
}

void writeWidened(Writer& out, DType dtype, const void* value) {
  switch (dtype) {
    case DType::Bool:
      return out.boolean(load<uint8_t>(value) != 0);
    case DType::Int8:
      return out.integer(load<int8_t>(value));
    case DType::Int16:
      return out.integer(load<int16_t>(value));
    case DType::Int32:
      return out.integer(load<int32_t>(value));
    case DType::Int64:
      return out.integer(load<int64_t>(value));
    case DType::Uint8:
      return out.integer(load<uint8_t>(value));
    case DType::Uint16:
      return out.integer(load<uint16_t>(value));
    case DType::Uint32:
      return out.integer(load<uint32_t>(value));
    case DType::Uint64:
      return writeUnsigned(out, load<uint64_t>(value));
    case DType::Float16:
      return out.real(halfToDouble(load<uint16_t>(value)));
    case DType::Float32:
      return out.real(load<float>(value));
    case DType::Float64:
      return out.real(load<double>(value));
    case DType::Complex64:
      return out.complex(std::complex<double>(load<std::complex<float>>(value)));
    case DType::Complex128:
      return out.complex(load<std::complex<double>>(value));
  }
}

}  // namespace pmc
