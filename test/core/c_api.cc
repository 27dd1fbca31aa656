// Modules are built against the table and run with later releases, so nothing in this file may ever change or go.
// A new version adds lines.

#include <type_traits>

#include "check.h"
#include "core/addons/api.h"

const pmc_api& tableOfCore() { return pmc::addons::table(); }

namespace {

using Holder = const pmc_holder*;
using Result = pmc_holder**;
using Status = const pmc_error*;

// For 64-bit platforms, as all that the package supports are.
#define PIN(structure, offset, member, ...)              \
  static_assert(offsetof(structure, member) == offset && \
                std::is_same_v<decltype(structure::member), std::type_identity_t<__VA_ARGS__>>)

PIN(pmc_api, 0, version, uint32_t);
PIN(pmc_api, 4, oldest_version, uint32_t);
PIN(pmc_api, 8, hold, Status (*)(Holder, uint32_t, Result));
PIN(pmc_api, 16, release, void (*)(pmc_holder*));
PIN(pmc_api, 24, query, Status (*)(Holder, uint32_t, uint64_t*));
PIN(pmc_api, 32, compare, Status (*)(Holder, Holder, uint32_t, uint32_t*));
PIN(pmc_api, 40, text, Status (*)(Holder, uint32_t, Status (*)(void*, const char*, size_t), void*));
PIN(pmc_api, 48, intern, Status (*)(Holder, Result));
PIN(pmc_api, 56, set, Status (*)(Holder, Holder));
PIN(pmc_api, 64, cast, Status (*)(Holder, const char*, Result));
PIN(pmc_api, 72, make_empty, Status (*)(Result));
PIN(pmc_api, 80, make_string, Status (*)(const char*, size_t, Result));
PIN(pmc_api, 88, make_number, Status (*)(uint32_t, const void*, Result));
PIN(pmc_api, 96, get_number, Status (*)(Holder, uint32_t, void*));
PIN(pmc_api, 104, make_array, Status (*)(uint32_t, const size_t*, size_t, uint32_t, Result));
PIN(pmc_api, 112, open_array, Status (*)(Holder, uint32_t, uint32_t, const pmc_array**));
PIN(pmc_api, 120, close_array, void (*)(const pmc_array*));
PIN(pmc_api, 128, make_list, Status (*)(const pmc_item*, size_t, Result));
PIN(pmc_api, 136, make_dict, Status (*)(const pmc_item*, size_t, Result));
PIN(pmc_api, 144, at_index, Status (*)(Holder, size_t, Result));
PIN(pmc_api, 152, at_key, Status (*)(Holder, const char*, size_t, Result));
PIN(pmc_api, 160, make_object, Status (*)(const pmc_type*, void*, Result));
PIN(pmc_api, 168, holds_object, Status (*)(Holder, const pmc_type*, uint32_t*));
PIN(pmc_api, 176, visit_object, Status (*)(Holder, const pmc_type*, uint32_t, Status (*)(void*, void*), void*));
PIN(pmc_api, 184, register_type, Status (*)(const pmc_type*, const pmc_registration*));
PIN(pmc_api, 192, from_node, Status (*)(void*, void*, Result));
PIN(pmc_api, 200, to_node, Status (*)(void*, Holder, void**));
PIN(pmc_api, 208, from_python, Status (*)(void*, Result));
PIN(pmc_api, 216, to_python, Status (*)(Holder, void**));

PIN(pmc_error, 0, kind, uint32_t);
PIN(pmc_error, 8, problem, const char*);
PIN(pmc_error, 16, path, const char*);

PIN(pmc_array, 0, data, void*);
PIN(pmc_array, 8, count, size_t);
PIN(pmc_array, 16, dimensions, size_t);
PIN(pmc_array, 24, shape, const size_t*);

PIN(pmc_item, 0, key, const char*);
PIN(pmc_item, 8, key_size, size_t);
PIN(pmc_item, 16, value, Holder);
PIN(pmc_item, 24, flags, uint32_t);
static_assert(sizeof(pmc_item) == 32, "it is passed in arrays");

PIN(pmc_type, 0, api_version, uint32_t);
PIN(pmc_type, 8, name, const char*);
PIN(pmc_type, 16, copy, Status (*)(const void*, void**));
PIN(pmc_type, 24, destroy, void (*)(void*));
PIN(pmc_type, 32, equal, Status (*)(const void*, const void*, uint32_t*));
PIN(pmc_type, 40, hash, Status (*)(const void*, uint64_t*));

PIN(pmc_registration, 0, api_version, uint32_t);
PIN(pmc_registration, 4, version, uint32_t);
PIN(pmc_registration, 8, name, const char*);
PIN(pmc_registration, 16, layout, const char*);
PIN(pmc_registration, 24, fields, const char* const*);
PIN(pmc_registration, 32, field_count, size_t);
PIN(pmc_registration, 40, context, void*);
PIN(pmc_registration, 48, encode, Status (*)(void*, const void*, size_t, Result));
PIN(pmc_registration, 56, decode, Status (*)(void*, const Holder*, void**));
PIN(pmc_registration, 64, assign, Status (*)(void*, void*, size_t, Holder));
PIN(pmc_registration, 72, discard, void (*)(void*));

// The size of the table in each version, so that it cannot grow without a new one.
constexpr size_t kTableSizes[] = {224};
static_assert(std::size(kTableSizes) == PMC_API_VERSION && sizeof(pmc_api) == kTableSizes[PMC_API_VERSION - 1]);

template <typename... Constants>
constexpr bool countFromZero(Constants... constants) {
  int next = 0;
  return ((constants == next++) && ...);
}

static_assert(countFromZero(PMC_TYPE_ERROR, PMC_RANGE_ERROR, PMC_OTHER_ERROR));
static_assert(countFromZero(PMC_BOOL, PMC_INT8, PMC_INT16, PMC_INT32, PMC_INT64, PMC_UINT8, PMC_UINT16, PMC_UINT32,
                            PMC_UINT64, PMC_FLOAT16, PMC_FLOAT32, PMC_FLOAT64, PMC_COMPLEX64, PMC_COMPLEX128));
static_assert(countFromZero(PMC_IS_CONST, PMC_IS_EMPTY, PMC_IS_INTERNED, PMC_IS_UNIQUE, PMC_USE_COUNT, PMC_HASH,
                            PMC_LENGTH));
static_assert(countFromZero(PMC_SAME, PMC_EQUAL) && countFromZero(PMC_TYPE_NAME, PMC_PRINTED, PMC_STRING));
static_assert(PMC_CONST == 1 && PMC_SHARED == 2 && PMC_PLAIN == 4);
static_assert(std::string_view(PMC_NODE_GLOBAL) == "pmc-bridge:addons");
static_assert(std::string_view(PMC_PYTHON_CAPSULE) == "pmc.c_api");

bool says(pmc_status status, std::string_view text) {
  return status && std::string_view(status->problem).find(text) != std::string_view::npos;
}

Test filled("serves version 1, with every entry of the table filled", [] {
  const pmc_api& api = tableOfCore();
  check(api.oldest_version == 1 && api.version == PMC_API_VERSION);
  uintptr_t words[sizeof api / sizeof(uintptr_t)];
  std::memcpy(words, &api, sizeof api);
  for (uintptr_t word : words) check(word != 0);
});

Test laterConstants("refuses the constants of a later version", [] {
  const pmc_api& api = tableOfCore();
  pmc_holder *empty = nullptr, *other = nullptr;
  uint64_t number = 0;
  check(!api.make_empty(&empty));
  check(says(api.query(empty, 99, &number), "a query of version 1 of the C API, found 99"));
  check(says(api.make_number(14, &number, &other), "an element type"));
  check(says(api.hold(empty, 8, &other), "flags within 1, found 8"));
  check(says(api.from_python(nullptr, &other), "connectPython") && !other);
  api.release(empty);
});

}  // namespace
