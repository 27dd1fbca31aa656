#include "core/formats/cbor_arrays.h"

#include <algorithm>
#include <cstring>

#include "core/number.h"

namespace pmc::cbor {
namespace {

Array readTypedArray(Input& in, TypedArrayKind kind) {
  std::string_view bytes = in.string(in.head(), kBytes, "the bytes of a typed array");
  size_t width = info(kind.dtype).size;
  if (bytes.size() % width)
    in.fail("expected whole elements of " + std::string(info(kind.dtype).name) + ", found a part");
  Array array = Array::allocate(kind.dtype, {bytes.size() / width});
  if (!bytes.empty()) std::memcpy(array.data, bytes.data(), bytes.size());
  if (kind.bigEndian) swapBytes(kind.dtype, array.data, bytes.size());
  return array;
}

// A plain array of bools, integers or floats. Nothing if it holds anything else.
std::optional<Array> readPlainElements(Input& in) {
  Head head = in.head();
  size_t count = in.count(head);
  size_t start = in.offset();
  bool bools = true, integers = true, numbers = true;
  for (size_t i = 0; i < count && (bools || numbers); i++) {
    Head item = in.head();
    bool isInteger = item.major <= kNegative && item.argument <= INT64_MAX;
    bools = bools && item.major == kSimple && (item.info == 20 || item.info == 21);
    integers = integers && isInteger;
    numbers = numbers && (isInteger || (item.major == kSimple && item.info >= 25));
  }
  if (!bools && !numbers) return std::nullopt;
  in.seek(start);
  Array array = Array::allocate(bools ? DType::Bool : integers ? DType::Int64 : DType::Float64, {count});
  for (size_t i = 0; i < count; i++) storeElement(readNumber(in), array.dtype, array.data + i * info(array.dtype).size);
  in.finish(head);
  return array;
}

std::optional<Array> readVector(Input& in, uint64_t tag) {
  if (auto kind = typedArrayKind(tag)) return readTypedArray(in, *kind);
  if (tag != kComplexArray || in.peek().major != kTag) return std::nullopt;
  auto kind = typedArrayKind(in.peek().argument);
  if (!kind || kind->dtype < DType::Float32) return std::nullopt;
  in.head();
  Array array = readTypedArray(in, *kind);
  if (array.shape[0] % 2) in.fail("expected pairs of floats in a complex array, found an odd one");
  array.dtype = kind->dtype == DType::Float32 ? DType::Complex64 : DType::Complex128;
  array.shape[0] /= 2;
  return array;
}

Array transposed(const Array& columnMajor) {
  Array array = Array::allocate(columnMajor.dtype, columnMajor.shape);
  size_t width = info(array.dtype).size;
  for (size_t from = 0, count = array.count(); from < count; from++) {
    size_t to = 0, rest = from;
    for (size_t extent : array.shape) {
      to = to * extent + rest % extent;
      rest /= extent;
    }
    std::memcpy(array.data + to * width, columnMajor.data + from * width, width);
  }
  return array;
}

std::optional<Array> readShaped(Input& in) {
  Head pair = in.expectPair();
  Head dimensions = in.expect(kArray, "the dimensions of an array");
  size_t rank = in.count(dimensions);
  if (rank > kMaxDimensions) in.fail("expected at most 64 dimensions, found " + std::to_string(rank), ErrorKind::Range);
  std::vector<size_t> shape(rank);
  for (size_t& extent : shape) extent = in.expect(kUnsigned, "the extent of a dimension").argument;
  in.finish(dimensions);
  if (in.peek().isTag(kHomogeneous)) in.head();
  std::optional<Array> array;
  if (in.peek().major == kArray)
    array = readPlainElements(in);
  else if (in.peek().major == kTag)
    array = readVector(in, in.head().argument);
  if (!array) return std::nullopt;
  if (checkedCount(shape) != array->count())
    in.fail("expected as many elements as the dimensions say, found " + std::to_string(array->count()));
  array->shape = std::move(shape);
  in.finish(pair);
  return array;
}

}  // namespace

double floatOf(const Head& head) {
  if (head.info == 25) return halfToDouble(static_cast<uint16_t>(head.argument));
  if (head.info == 26) return std::bit_cast<float>(static_cast<uint32_t>(head.argument));
  return std::bit_cast<double>(head.argument);
}

Integer readInteger(Input& in, const Head& head) {
  std::vector<uint8_t> magnitude;
  if (head.major <= kNegative) {
    for (int shift = 0; shift < 64; shift += 8) magnitude.push_back(static_cast<uint8_t>(head.argument >> shift));
  } else if (head.isTag(kPositiveBignum) || head.isTag(kNegativeBignum)) {
    std::string_view bytes = in.string(in.head(), kBytes, "the bytes of a big integer");
    magnitude.assign(bytes.rbegin(), bytes.rend());
  } else {
    in.fail("expected an integer, found another kind of item");
  }
  // A negative one is stored as -1 - n.
  bool negative = head.major == kNegative || head.isTag(kNegativeBignum);
  magnitude.push_back(0);
  for (size_t i = 0; negative && ++magnitude[i] == 0;) i++;
  return Integer::of({negative, magnitude});
}

double readReal(Input& in) {
  Head head = in.head();
  if (head.major == kSimple && head.info >= 25) return floatOf(head);
  auto real = realOf({readInteger(in, head)});
  if (!real) in.fail("expected a number that a float can hold, found a larger one", ErrorKind::Range);
  return real->value;
}

Node readNumber(Input& in) {
  Head head = in.head();
  if (head.major == kSimple && head.info >= 25) return {Real::of(floatOf(head))};
  if (head.major == kSimple && (head.info == 20 || head.info == 21)) return {head.info == 21};
  if (!head.isTag(kComplex)) return {readInteger(in, head)};
  Head pair = in.expectPair();
  Real real = Real::of(readReal(in));
  Node complex{ComplexParts{real, Real::of(readReal(in))}};
  in.finish(pair);
  return complex;
}

std::optional<Array> readArray(Input& in, uint64_t tag) {
  size_t start = in.offset();
  std::optional<Array> array = tag == kRowMajor || tag == kColumnMajor ? readShaped(in) : readVector(in, tag);
  if (!array) in.seek(start);
  return array && tag == kColumnMajor ? transposed(*array) : array;
}

}  // namespace pmc::cbor
