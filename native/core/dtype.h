#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/protocol.h"

namespace pmc {

struct DTypeInfo {
  std::string_view name;  // numpy's
  size_t size;
  size_t alignment;
};

inline constexpr auto kDTypes = [] {
  std::array<DTypeInfo, static_cast<size_t>(DType::Complex128) + 1> table{};
  auto set = [&](DType dtype, DTypeInfo entry) { table[static_cast<size_t>(dtype)] = entry; };
  set(DType::Bool, {"bool", 1, 1});
  set(DType::Int8, {"int8", 1, 1});
  set(DType::Int16, {"int16", 2, 2});
  set(DType::Int32, {"int32", 4, 4});
  set(DType::Int64, {"int64", 8, 8});
  set(DType::Uint8, {"uint8", 1, 1});
  set(DType::Uint16, {"uint16", 2, 2});
  set(DType::Uint32, {"uint32", 4, 4});
  set(DType::Uint64, {"uint64", 8, 8});
  set(DType::Float16, {"float16", 2, 2});
  set(DType::Float32, {"float32", 4, 4});
  set(DType::Float64, {"float64", 8, 8});
  set(DType::Complex64, {"complex64", 8, 4});
  set(DType::Complex128, {"complex128", 16, 8});
  return table;
}();

constexpr const DTypeInfo& info(DType dtype) { return kDTypes[static_cast<size_t>(dtype)]; }

constexpr std::optional<DType> dtypeNamed(std::string_view name) {
  for (size_t i = 0; i < kDTypes.size(); i++) {
    if (kDTypes[i].name == name) return static_cast<DType>(i);
  }
  return std::nullopt;
}

}  // namespace pmc
