#pragma once

#include <cstdint>
#include <cstring>
#include <memory>
#include <utility>
#include <variant>
#include <vector>

#include "core/array.h"
#include "core/foreign.h"

// The tape: values laid out flat, so that JavaScript and C++ meet once per call and not once per value.
// ts/tape/format.ts is the other half, and describes each tag.
namespace pmc::node {

enum class Tag : uint8_t {
  None,
  False,
  True,
  Int32,
  SafeInteger,
  BigInteger,
  Real,
  Reals,
  Complex,
  Scalar,
  Ascii,
  Utf16,
  Remember,
  Again,
  Bytes,
  LargeBytes,
  Array,
  Foreign,
  HeldObject,
  Reference,
  List,
  Tuple,
  Set,
  FrozenSet,
  Dict,
  Record,
  Object,
  NamedTuple,
  Named,
  Field,
  NewName,
  Key,
};

// Set on the tag of a value that a Reference points to.
inline constexpr uint8_t kReferredTo = 0x80;

enum class Status : uint32_t { Value, Missing, Raised, Refused, Callback, Thrown, Deferred };

// On a message to JavaScript: it must call `finish` when it has read the port.
inline constexpr uint32_t kNeedsFinish = 1;
// On a callback: the caller can wait for a promise to settle.
inline constexpr uint32_t kCanWait = 2;
// The higher bits of a callback's flags name the ordered lane that waits for it.
inline constexpr int kLaneShift = 8;

struct Header {
  Status status;
  uint32_t flags;
  uint32_t operation;
  uint32_t id;     // a handle, a job or a held object
  uint32_t count;  // of values, or of a call's positional arguments
  uint32_t end;
  union {
    uint32_t pathLength;  // from JavaScript
    uint32_t trailer;     // to JavaScript
  };
  union {
    uint32_t keywordCount;  // from JavaScript
    uint32_t ticket;        // to JavaScript: names the answer to a callback from another thread
  };
};

// What a tape refers to by index.
using Attachment = std::variant<Array, std::shared_ptr<Foreign>>;

struct Message {
  static constexpr size_t kMaxSize = INT32_MAX;

  std::shared_ptr<Block> memory;
  std::vector<Attachment> attachments;

  static Message empty();
  Header& header() const { return *reinterpret_cast<Header*>(memory->data()); }
  // Room for `size` bytes, of which the first `used` are kept.
  void reserve(size_t size, size_t used);
  // Copies the tape of `source` and takes its attachments.
  void takeFrom(Message& source);
  uint32_t attach(Attachment attachment);
};

}  // namespace pmc::node
