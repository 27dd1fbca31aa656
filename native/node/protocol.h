// Generated from scripts/protocol/lists.mjs: edit that, and run `npm run lint -- --fix`.
// clang-format off
#pragma once

#include <cstdint>

namespace pmc::node {

// What a view asks of its container.
enum class ViewQuestion : uint8_t {
  Part,
  Has,
  Length,
  Layout,
  Holder,
  Keys,
  Values,
  Entries,
};

// How many views of one iteration share a handle, and so keep each other alive.
inline constexpr uint32_t kViewsPerHolder = 32;

// Starts each value on the tape. Numbers are little-endian and unaligned; sizes and ids are uint32.
enum class Tag : uint8_t {
  None,
  False,
  True,
  Int32,
  // A bigint
  Int64,
  // float64
  SafeInteger,
  // negative (uint8), size, magnitude
  BigInteger,
  Real,
  // count, float64s: that many items of the enclosing sequence
  Reals,
  Complex,
  // From JavaScript: dtype (uint8), bytes
  Scalar,
  // length, bytes. To JavaScript, any Latin-1.
  Ascii,
  // From JavaScript: length, bytes
  Latin1,
  // length, code units; to JavaScript, these start at an even offset
  Utf16,
  // To JavaScript: slot (uint16), then a string to keep in that slot
  Remember,
  // To JavaScript: slot (uint16)
  Again,
  Bytes,
  // To JavaScript: attachment
  LargeBytes,
  // attachment, dtype (uint8), untyped (uint8), [to JavaScript: held id; from it: read-only (uint8)],
  // byte offset, rank (uint8), float64 extents
  Array,
  // From JavaScript: as an Array, then float64 strides in bytes
  Strided,
  // attachment, [to JavaScript: Origin (uint8), Trait or ContainerFlag bits]
  Foreign,
  // To JavaScript: a shape of names, the Python object that has those members, then its NamedTuple
  Backed,
  // To JavaScript: held id
  HeldObject,
  // the offset of an earlier value, whose tag has the bit ReferredTo
  Reference,
  // size, items; likewise the next three
  List,
  Tuple,
  Set,
  FrozenSet,
  // From JavaScript: size, then each value after its Field, NewName or Key.
  // To JavaScript: size, shape, the values of the shape's keys, then keys and values in turn.
  // Not all keys are strings.
  Dict,
  // To JavaScript: a Dict whose keys are all in its shape
  Record,
  // To JavaScript: a Dict whose keys are all strings
  Object,
  // To JavaScript: size, shape, items
  NamedTuple,
  // From JavaScript: Field or NewName, version, size, then the arguments, named ones after a Field or NewName.
  // To JavaScript: size, shape, name, version, positional arguments, then the values of the shape's keys.
  Named,
  // From JavaScript: the id of a name, counted in order of NewName
  Field,
  // From JavaScript: a string
  NewName,
  // From JavaScript: any value
  Key,
};

// A bit of a tag: a Reference points here.
inline constexpr uint32_t kReferredTo = 128;

// The words of a message's header.
enum class Word : uint8_t {
  Status,
  Flags,
  Operation,
  // A handle, a job or a held object
  Id,
  // Of values, or of a call's positional arguments
  Count,
  End,
  // To JavaScript: where the trailer starts, which has the shapes and then the names
  PathLength,
  // To JavaScript: the ticket that names the answer to a callback from another thread
  KeywordCount,
};

enum class Status : uint32_t {
  Value,
  Missing,
  // With the value that a generator returned
  Ended,
  Raised,
  Refused,
  Callback,
  Thrown,
  Deferred,
};

struct RequestFlag {
  enum : uint32_t {
    Call = 1,
    // The target is python/pmc/_bridge/runtime.py
    OnRuntime = 2,
    // A missing attribute is no error
    MayBeMissing = 4,
    // Nor is the end of an iteration
    MayEnd = 8,
    // The one argument is the new value of the attribute at the end of the path
    Set = 16,
    // The next item of the target
    Step = 32,
    // The last argument is a mapping of keyword arguments
    SpreadsLast = 64,
    // JavaScript awaits any awaitable that this asynchronous call returns
    AwaitsResult = 128,
  };
};

// How a request's result converts.
enum class Mode : uint32_t {
  Convert,
  // Handles, but for None, bool, int, float and str
  Ref,
  // For python.toJS
  Eager,
  // Always a handle
  Keep,
  View,
};

// An object has at most one handle of each sort but the first.
enum class Sharing : uint8_t {
  None,
  Converting,
  Ref,
};

// On any message to JavaScript.
struct ReplyFlag {
  enum : uint32_t {
    // JavaScript must call `finish` when it has read the port
    NeedsFinish = 1,
    // Some time has passed since JavaScript looked at how far the process has grown
    SeeMemory = 2,
    // The value came out of an `await`
    Awaited = 4,
    // On a callback: it comes from another thread than the one that JavaScript is waiting for
    FromElsewhere = 8,
    // On a callback: the caller can wait for a promise to settle
    CanWait = 16,
  };
};

// The higher bits of a callback's flags name the ordered lane that waits for it.
inline constexpr uint32_t kLaneShift = 8;

// The queues of asynchronous calls. Higher numbers are the ordered ones.
enum class SharedLane : uint32_t {
  Pool,
  // For entering `with` blocks, which may wait for locks
  Entry,
  // For short calls that threads of the pool may be waiting for
  Bridge,
};

}  // namespace pmc::node
