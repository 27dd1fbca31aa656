#include "core/container/cast.h"

#include <cmath>

#include "core/number.h"

namespace pmc {
namespace {

// A bool, an integer, a float or a complex number, whatever its width was.
Node widened(DType dtype, const void* element) {
  TreeWriter writer;
  writeWidened(writer, dtype, element);
  return writer.finish();
}

std::optional<Node> numberIn(const PMCC& container) {
  auto content = container.cell()->snapshot();
  std::string type = typeNameOf(content.get());
  if (!content || !content->isBuiltIn() || content->get<Record>() || (type != "int" && !dtypeNamed(type)))
    return std::nullopt;
  TreeWriter writer;
  content->write(writer);
  Node node = writer.finish();
  auto* scalar = node.as<FixedScalar>();
  return scalar ? widened(scalar->dtype, scalar->bytes()) : node;
}

std::optional<Integer> wholeValueOf(double value) {
  if (!std::isfinite(value) || value != std::floor(value)) return std::nullopt;
  std::vector<uint8_t> magnitude;
  for (double rest = std::fabs(value); rest > 0; rest = std::floor(rest / 256)) {
    magnitude.push_back(static_cast<uint8_t>(std::fmod(rest, 256)));
  }
  return Integer::of({value < 0, magnitude});
}

Error lossy(const Node& number, std::string_view type) {
  return Error("expected a number that " + std::string(type) + " holds, found " + printText(number, true).substr(0, 60),
               ErrorKind::Range);
}

Integer integerOf(const Node& number, std::string_view type) {
  if (auto* integer = number.as<Integer>()) return *integer;
  if (auto* truth = number.as<bool>()) return Integer::of(int64_t{*truth});
  auto* complex = number.as<ComplexParts>();
  auto whole = wholeValueOf(complex ? complex->real.value : number.as<Real>()->value);
  if (!whole || (complex && complex->imaginary.value != 0)) throw lossy(number, type);
  return *whole;
}

void castElement(const Node& number, DType dtype, std::byte* element) {
  std::string_view type = info(dtype).name;
  auto* complex = number.as<ComplexParts>();
  if (dtype == DType::Bool) {
    auto value = integerOf(number, type).small();
    if (value != 0 && value != 1) throw lossy(number, type);
    storeElement({value == 1}, dtype, element);
  } else if (dtype <= DType::Uint64) {
    storeElement({integerOf(number, type)}, dtype, element);
  } else if (complex && dtype < DType::Complex64) {
    if (complex->imaginary.value != 0) throw lossy(number, type);
    storeElement({complex->real}, dtype, element);
  } else if (complex || number.as<Real>()) {
    storeElement(number, dtype, element);
  } else {
    Integer integer = integerOf(number, type);
    storeElement({integer}, dtype, element);
    if (!Kind<Integer>::equal(integer, integerOf(widened(dtype, element), type))) throw lossy(number, type);
  }
}

Error cannotCast(const PMCC& source, std::string_view type) {
  return Error("expected a value that casts to " + std::string(type) + ", found " + source.type());
}

PMCC castToVector(const PMCC& source, const Array* from, const Sequence* sequence, DType dtype) {
  Array array = Array::allocate(dtype, {from ? from->count() : sequence->items.size()});
  for (size_t i = 0; i < array.shape[0]; i++) {
    try {
      auto number =
          from ? widened(from->dtype, from->data + i * info(from->dtype).size) : numberIn(sequence->items[i].value);
      if (!number) throw cannotCast(sequence ? sequence->items[i].value : source, info(dtype).name);
      castElement(*number, dtype, array.data + i * info(dtype).size);
    } catch (Error& error) {
      error.atIndex(i);
      throw;
    }
  }
  return make(std::move(array));
}

}  // namespace

PMCC safeCast(const PMCC& source, std::string_view type) {
  auto content = source.cell()->snapshot();
  if (typeNameOf(content.get()) == type) return source;
  const Array* array = content ? content->get<Array>() : nullptr;
  if (array && type == "ndarray") return source;
  if (array && array->shape.size() != 1) array = nullptr;
  const Sequence* sequence = content ? content->get<Sequence>() : nullptr;
  if (auto dtype = dtypeNamed(type.substr(0, type.find("[]"))); dtype && type.ends_with("[]") && (array || sequence)) {
    return castToVector(source, array, sequence, *dtype);
  }
  if ((type == "list" || type == "tuple") && (array || sequence)) {
    Sequence result{type == "tuple", sequence ? sequence->items : std::vector<Item>()};
    for (size_t i = 0; array && i < array->shape[0]; i++) {
      result.items.push_back({makeScalar(array->dtype, array->data + i * info(array->dtype).size)});
    }
    return make(std::move(result));
  }
  auto number = numberIn(source);
  if (number && type == "int") return make(integerOf(*number, type));
  auto dtype = dtypeNamed(type);
  if (!number || !dtype) throw cannotCast(source, type);
  std::complex<double> storage;
  castElement(*number, *dtype, reinterpret_cast<std::byte*>(&storage));
  return makeScalar(*dtype, &storage);
}

}  // namespace pmc
