// Generated from scripts/protocol/lists.mjs: edit that, and run `npm run lint -- --fix`.
// clang-format off
#pragma once

#include <cstdint>

namespace pmc {

// Element types, by numpy's names.
enum class DType : uint8_t {
  Bool,
  Int8,
  Int16,
  Int32,
  Int64,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
  Float16,
  Float32,
  Float64,
  Complex64,
  Complex128,
};

enum class Format : uint8_t {
  Binary,
  Text,
  Xml,
};

// Chooses the exception class that each language raises.
enum class ErrorKind : uint8_t {
  Type,
  Range,
  Syntax,
};

// Whose object crosses by reference.
enum class Origin : uint8_t {
  Python,
  JavaScript,
  Container,
};

// How deep a value may nest.
inline constexpr uint32_t kMaxDepth = 1024;

// How many short strings are remembered.
inline constexpr uint32_t kRecentSlots = 1024;

struct ContainerFlag {
  enum : uint8_t {
    Const = 1,
  };
};

// Which view a value has.
enum class Layout : uint8_t {
  None,
  List,
  Tuple,
  Set,
  Dict,
  // The first of those that registered types have
  Record,
};

// ts/containers/operations.ts gives their arguments.
#define PMC_CONTAINER_OPERATIONS(X) \
  X(length) \
  X(put) \
  X(type) \
  X(value) \
  X(make) \
  X(vector) \
  X(holder) \
  X(intern) \
  X(cast) \
  X(text) \
  X(eq) \
  X(same) \
  X(hash) \
  X(isInterned) \
  X(useCount) \
  X(hasViews) \
  X(assign) \
  X(entryContainers) \
  X(splice) \
  X(reorder) \
  X(add) \
  X(remove) \
  X(clear)

}  // namespace pmc
