// Fixed-width numbers to and from the nodes of a tree.

#include <cmath>
#include <cstring>

#include "core/formats/tree.h"
#include "core/number.h"

namespace pmc {
namespace {

template <typename T>
T load(const std::byte* source) {
  T value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

template <typename T>
void store(std::byte* destination, T value) {
  std::memcpy(destination, &value, sizeof value);
}

[[noreturn]] void refuse(const Node& node, DType dtype, ErrorKind kind) {
  std::string found = printText(node, true);
  node.fail("expected " + std::string(info(dtype).name) + ", found " +
                (found.size() > 40 ? found.substr(0, 40) + "..." : found),
            kind);
}

void storeInteger(const Node& node, DType dtype, std::byte* element) {
  auto* integer = node.as<Integer>();
  if (!integer) refuse(node, dtype, ErrorKind::Type);
  size_t bits = 8 * info(dtype).size;
  uint64_t largest = dtype <= DType::Int64 ? (uint64_t{1} << (bits - 1)) - !integer->negative
                     : integer->negative   ? 0
                                           : UINT64_MAX >> (64 - bits);
  auto magnitude = integer->smallMagnitude();
  if (!magnitude || *magnitude > largest) refuse(node, dtype, ErrorKind::Range);
  uint64_t value = integer->negative ? 0 - *magnitude : *magnitude;
  std::memcpy(element, &value, info(dtype).size);
}

// `precision` is a float dtype. A finite number never becomes infinite.
void storeReal(const Node& node, Real real, DType precision, std::byte* element) {
  bool overflows = precision == DType::Float16 ? std::fabs(real.value) >= 65520
                                               : precision == DType::Float32 && std::fabs(real.value) >= 0x1.ffffffp127;
  if (overflows && std::isfinite(real.value)) refuse(node, precision, ErrorKind::Range);
  if (precision == DType::Float16) return store(element, doubleToHalf(real.value));
  precision == DType::Float32 ? store(element, real.narrow) : store(element, real.value);
}

std::string complexText(const std::string& real, const std::string& imaginary) {
  return real + (imaginary.starts_with('-') ? "" : "+") + imaginary + "j";
}

}  // namespace

Real Real::of(double value) {
  bool overflows = std::fabs(value) >= 0x1.ffffffp127;
  return {value, static_cast<float>(overflows ? std::copysign(HUGE_VAL, value) : value)};
}

std::optional<Real> realOf(const Node& node) {
  if (auto* real = node.as<Real>()) return *real;
  auto* integer = node.as<Integer>();
  if (!integer || integer->magnitude.size() > 127) return std::nullopt;
  std::string digits = integer->decimal();
  float sign = integer->negative ? -1 : 1;
  return Real{sign * parseReal(digits), sign * parseFloat(digits)};
}

void storeElement(const Node& node, DType dtype, std::byte* element) {
  if (dtype == DType::Bool) {
    if (!node.as<bool>()) refuse(node, dtype, ErrorKind::Type);
    return store(element, *node.as<bool>());
  }
  if (dtype <= DType::Uint64) return storeInteger(node, dtype, element);
  auto* complex = dtype >= DType::Complex64 ? node.as<ComplexParts>() : nullptr;
  std::optional<Real> real = complex ? complex->real : realOf(node);
  if (!real) refuse(node, dtype, ErrorKind::Type);
  if (dtype < DType::Complex64) return storeReal(node, *real, dtype, element);
  DType precision = dtype == DType::Complex64 ? DType::Float32 : DType::Float64;
  storeReal(node, *real, precision, element);
  storeReal(node, complex ? complex->imaginary : Real{}, precision, element + info(precision).size);
}

Node fixedScalar(const Node& node, DType dtype) {
  FixedScalar scalar{dtype, {}};
  storeElement(node, dtype, reinterpret_cast<std::byte*>(&scalar.storage));
  return {scalar};
}

std::optional<std::string> numberText(const Node& node) {
  if (auto* truth = node.as<bool>()) return *truth ? "true" : "false";
  if (auto* integer = node.as<Integer>()) return integer->text();
  if (auto* real = node.as<Real>()) return realText(real->value);
  auto* complex = node.as<ComplexParts>();
  if (!complex) return std::nullopt;
  return complexText(realText(complex->real.value), realText(complex->imaginary.value));
}

void reshape(Array& array, const std::vector<Node>& extents, const Node& place) {
  if (extents.size() > kMaxDimensions) place.fail("expected at most 64 dimensions, found more", ErrorKind::Range);
  std::vector<size_t> shape(extents.size());
  for (size_t i = 0; i < shape.size(); i++)
    storeInteger(extents[i], DType::Uint64, reinterpret_cast<std::byte*>(&shape[i]));
  if (checkedCount(shape) != array.count()) {
    place.fail("expected as many elements as the shape says, found " + std::to_string(array.count()));
  }
  array.shape = std::move(shape);
}

std::string elementText(DType dtype, const std::byte* element) {
  switch (dtype) {
    case DType::Bool:
      return *element == std::byte{0} ? "false" : "true";
    case DType::Float16:
      return realText(static_cast<float>(halfToDouble(load<uint16_t>(element))));
    case DType::Float32:
      return realText(load<float>(element));
    case DType::Float64:
      return realText(load<double>(element));
    case DType::Complex64:
      return complexText(realText(load<float>(element)), realText(load<float>(element + 4)));
    case DType::Complex128:
      return complexText(realText(load<double>(element)), realText(load<double>(element + 8)));
    default: {
      uint64_t bits = 0;
      std::memcpy(&bits, element, info(dtype).size);
      size_t unused = 64 - 8 * info(dtype).size;
      return dtype <= DType::Int64 ? std::to_string(static_cast<int64_t>(bits << unused) >> unused)
                                   : std::to_string(bits);
    }
  }
}

}  // namespace pmc
